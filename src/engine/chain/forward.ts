// The way forward: preHandle, the handler and postHandle. The deadline or a time limit ends it at once.
import { type Awaitable, isThenable } from "../../utils/awaitable.js";
import type { Chain } from "./chain.js";
import { overdue } from "./clock.js";
import { interceptorError } from "./errors.js";
import type { Link } from "./plan.js";

/** Calls one `preHandle`, and gives whether the chain goes on. It gives a promise only if the hook does. */
export function applyPreHandle(chain: Chain, link: Link): Awaitable<boolean> {
  chain.clock.throwIfPassed();
  chain.currentLink = link;
  const { interceptor } = link;
  const returned = interceptor.preHandle ? interceptor.preHandle(chain.invocation) : true;
  return isThenable(returned) ? awaitDecision(chain, link, Promise.resolve(returned)) : admit(chain, link, returned);
}

/** Calls the handler. */
export async function invokeHandler(chain: Chain): Promise<void> {
  chain.clock.throwIfPassed();
  const { handler } = chain.plan;
  const { invocation } = chain;
  const returned = handler(invocation.event, invocation.context, invocation);
  chain.adoptResponse(isThenable(returned) ? await awaitInTime(chain, returned) : returned);
  chain.policy.checkResult(invocation, undefined);
}

/** Calls each `postHandle` in reverse. */
export async function applyPostHandle(chain: Chain): Promise<void> {
  for (let place = chain.entered.length - 1; place >= 0; place--) {
    const link = chain.entered[place] as Link;
    if (!link.interceptor.postHandle) continue;
    chain.clock.throwIfPassed();
    chain.currentLink = link;
    const result = chain.response.accepted;
    const returned = link.interceptor.postHandle(chain.invocation, result);
    chain.adoptResponse(isThenable(returned) ? await awaitInTime(chain, returned) : returned);
    chain.policy.checkResult(chain.invocation, result);
  }
}

/** Waits for what a hook returned. If the way forward is cut off first, it abandons the hook and throws. */
async function awaitInTime(chain: Chain, returned: PromiseLike<unknown>): Promise<unknown> {
  // Once only, since a query builder runs its query each time that its `then` is called.
  const pending = Promise.resolve(returned);
  const given = await chain.clock.untilCutoff(pending);
  if (given !== overdue) return given;
  chain.abandon(pending);
  throw chain.clock.error;
}

async function awaitDecision(chain: Chain, link: Link, decision: Promise<unknown>): Promise<boolean> {
  const given = await chain.clock.untilCutoff(decision);
  if (given !== overdue) return admit(chain, link, given);
  chain.pendingPreHandle = { link, decision };
  chain.abandon(decision);
  throw chain.clock.error;
}

/** Fails closed: only true without a response goes on, and only false with one stops. */
function admit(chain: Chain, link: Link, decision: unknown): boolean {
  const { name } = link;
  const assignment = chain.response.takeAssignment();
  if (decision === true) {
    chain.entered.push(link);
    if (assignment) throw interceptorError(name, "set a response but returned true");
    return true;
  }
  if (decision !== false)
    throw interceptorError(name, `returned ${typeof decision} from preHandle: return true or false`);
  if (!assignment) throw interceptorError(name, "returned false with no response: return respond(value)");
  chain.answer(assignment.response);
  chain.invocation.stoppedBy = name;
  return false;
}

// The way forward: preHandle, the handler and postHandle. The deadline ends it at once.
import { ignore } from "./awaitable.js";
import type { Chain, Pause, Phase } from "./chain.js";
import { mistake } from "./errors.js";
import type { Link } from "./plan.js";

/** Calls each `preHandle` in order, until one refuses or a scope has to be opened first. */
export function applyPreHandle(chain: Chain): Pause | undefined {
  while (chain.stage === "entering" && chain.entered < chain.plan.links.length) {
    const link = chain.turnTo(chain.entered);
    const { interceptor } = link;
    if (interceptor.scope && !chain.openScopes.includes(link)) break;
    if (chain.entered > 0) chain.deadline?.throwIfPassed();
    const verdict = interceptor.preHandle ? interceptor.preHandle(chain.invocation) : true;
    const pause = chain.settle(verdict, preHandlePhase);
    if (pause) return pause;
  }
  return undefined;
}

/** Calls the handler, if everyone has entered. */
export function invokeHandler(chain: Chain): Pause | undefined {
  if (chain.stage !== "entering") return undefined;
  chain.stage = "handled";
  chain.deadline?.throwIfPassed();
  const { handler } = chain.plan;
  const { invocation } = chain;
  return chain.settle(handler(invocation.event, invocation.context, invocation), handlerPhase);
}

/** Calls each `postHandle` in reverse, if the handler succeeded. */
export function applyPostHandle(chain: Chain): Pause | undefined {
  if (chain.stage !== "handled") return undefined;
  while (chain.owed.postHandle > 0) {
    const { interceptor } = chain.turnTo(--chain.owed.postHandle);
    if (!interceptor.postHandle) continue;
    chain.deadline?.throwIfPassed();
    const pause = chain.settle(interceptor.postHandle(chain.invocation, chain.response.accepted), handlerPhase);
    if (pause) return pause;
  }
  chain.stage = "answering";
  return undefined;
}

/** The share of whatever is going forward. */
export const noShare = (): number => 0;

/** Takes the response that a hook gave. One that gave none keeps the response as it is. */
export function adoptResponse(chain: Chain, returned: unknown): void {
  const given = chain.response.takeGiven(returned);
  if (given) chain.answer(given.response);
}

/** Stops waiting for work whose result is no longer wanted. */
export function abandon(chain: Chain, pending: Promise<unknown>): void {
  chain.response.hasAbandonedWork = true;
  chain.response.takeAssignment();
  pending.then((late) => chain.watcher?.notice(late)).catch(ignore);
}

/** Fails closed: only true without a response goes on, and only false with one stops. */
function admit(chain: Chain, verdict: unknown): void {
  const { name } = chain.turn as Link;
  const assignment = chain.response.takeAssignment();
  if (verdict === true) {
    chain.entered++;
    chain.owed.postHandle++;
    chain.owed.beforeSend++;
    chain.owed.afterCompletion++;
    if (assignment) throw mistake(name, "set a response but returned true");
    return;
  }
  if (verdict !== false) throw mistake(name, `returned ${typeof verdict} from preHandle: return true or false`);
  if (!assignment) throw mistake(name, "returned false with no response: return respond(value)");
  chain.answer(assignment.response);
  chain.invocation.stoppedBy = name;
  chain.stage = "answering";
}

const preHandlePhase: Phase = {
  accept: admit,
  share: noShare,
  overdue(chain, verdict) {
    chain.latecomer = { link: chain.turn as Link, verdict };
    handlerPhase.overdue(chain, verdict);
  },
};

/** For the handler and for `postHandle`. */
const handlerPhase: Phase = {
  accept: adoptResponse,
  share: noShare,
  overdue(chain, pending) {
    abandon(chain, pending);
    throw chain.deadline?.error;
  },
};

import { ignore } from "../../utils/awaitable.js";
import type { Chain } from "./chain.js";
import { overdue } from "./clock.js";
import { awaitCleanup, leaveBehind, outlastsGrace } from "./completing.js";
import { interceptorError } from "./errors.js";
import { runInside } from "./nesting.js";
import type { Link } from "./plan.js";

/**
 * Calls a `scope` hook, whose `proceed` runs `rest` in the scope's async context. If the hook ends before it has called
 * `proceed`, or the way forward is cut off first, this throws and `rest` never runs.
 */
export async function runScope(chain: Chain, link: Link, rest: () => Promise<void>): Promise<void> {
  const { clock } = chain;
  const unfinished = { link, hook: "scope" };
  clock.throwIfPassed();
  let mayProceed = true;
  let inside: Promise<void> | undefined;
  let onProceed = ignore;
  const proceeded = new Promise<void>((resolve) => {
    onProceed = resolve;
  });

  async function runRest(): Promise<unknown> {
    clock.throwIfPassed();
    if (!mayProceed) throw interceptorError(link.name, "called proceed() twice or late");
    mayProceed = false;
    chain.openScopes.push(link);
    // The hook may have called this from another invocation's async context, as in a callback of a kept connection.
    inside = runInside(chain.invocation, rest);
    onProceed();
    await inside;
    return chain.outcome();
  }

  chain.currentLink = link;
  // The hook may drop the promise of proceed(), and an unhandled rejection would end the process.
  const proceed = () => handled(runRest());
  const around = handled((async () => link.interceptor.scope?.(chain.invocation, proceed))());

  if (!inside) {
    const opening = await chain.clock.untilCutoff(Promise.race([proceeded, around])).finally(() => {
      mayProceed = false;
    });
    if (opening === overdue && !inside) {
      chain.abandon(around);
      if (!(await outlastsGrace(chain, unfinished, around))) leaveBehind(chain, unfinished, around);
    }
  }
  if (!inside) throw clock.error ?? interceptorError(link.name, "never called proceed() in its scope");

  await inside;
  chain.openScopes.pop();
  // The chain holds the response or the error, so a scope can change neither. It can only throw an error of its own.
  await awaitCleanup(chain, unfinished, around, 0).catch((thrown) => chain.fail(thrown));
}

function handled<Value>(promise: Promise<Value>): Promise<Value> {
  promise.catch(ignore);
  return promise;
}

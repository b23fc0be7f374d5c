import { ignore } from "./awaitable.js";
import { type Chain, overdue } from "./chain.js";
import { cleanupShare, leaveBehind } from "./completing.js";
import { mistake } from "./errors.js";
import { noShare } from "./forward.js";
import type { Link } from "./plan.js";

/**
 * Calls a `scope` hook, whose `proceed` runs `rest` in the scope's async context. If the hook ends or the deadline
 * comes before that, this throws, and `rest` never runs.
 */
export async function runScope(chain: Chain, link: Link, rest: () => Promise<unknown>): Promise<void> {
  const { deadline } = chain;
  deadline?.throwIfPassed();
  let mayProceed = true;
  let inside: Promise<unknown> | undefined;
  let onProceed = ignore;
  const proceeded = new Promise<void>((resolve) => {
    onProceed = resolve;
  });

  async function runRest(): Promise<unknown> {
    deadline?.throwIfPassed();
    if (!mayProceed) throw mistake(link.name, "called proceed() twice or late");
    mayProceed = false;
    chain.openScopes.push(link);
    inside = rest();
    onProceed();
    return inside;
  }

  // The hook may drop the promise of proceed(), and an unhandled rejection would end the process.
  const proceed = () => handled(runRest());
  const around = handled((async () => link.interceptor.scope?.(chain.invocation, proceed))());

  if (!inside) {
    const opening = await chain.wait(Promise.race([proceeded, around]), noShare).finally(() => {
      mayProceed = false;
    });
    if (opening === overdue && !inside) leaveBehind(chain, { link, hook: "scope" }, around);
  }
  if (!inside) throw deadline?.error ?? mistake(link.name, "never called proceed() in its scope");

  // The chain holds the response or the error, so a scope can change neither. It can only throw one of its own.
  await inside.catch(ignore);
  chain.openScopes.pop();
  if ((await chain.wait(around, cleanupShare)) === overdue) leaveBehind(chain, { link, hook: "scope" }, around);
}

function handled<Value>(promise: Promise<Value>): Promise<Value> {
  promise.catch(ignore);
  return promise;
}

// Cleanup: afterCompletion, and the last wait for every hook that the chain went on without.
import { attempt, ignore, isThenable } from "../../utils/awaitable.js";
import { within } from "../../utils/within.js";
import type { Chain, UnfinishedHook } from "./chain.js";
import { overdue } from "./clock.js";
import { DeadlineError, toError } from "./errors.js";
import type { Link } from "./plan.js";

/** The places whose `afterCompletion` is to be called, in list order. */
export const cleanupsOf = ({ entered, innerCleanups }: Chain): Link[] =>
  (innerCleanups ? [...entered, ...innerCleanups] : entered).filter(({ interceptor }) => interceptor.afterCompletion);

/** Calls each `afterCompletion` in reverse, exactly once. It never throws, and gives a promise only if there is a cleanup. */
export function triggerAfterCompletion(chain: Chain): Promise<void> | undefined {
  chain.watcher?.release();
  chain.response.close();
  const links = cleanupsOf(chain);
  return links.length > 0 || chain.pendingPreHandle ? completeAll(chain, links) : undefined;
}

async function completeAll(chain: Chain, links: Link[]): Promise<void> {
  if (chain.pendingPreHandle) await completePendingPreHandle(chain, chain.pendingPreHandle, links.length);
  for (let link = links.pop(); link; link = links.pop()) {
    const returned = complete(chain, link);
    if (isThenable(returned)) await awaitCleanup(chain, { link, hook: "afterCompletion" }, returned, links.length);
  }
}

/** Waits for a cleanup. After the deadline it gets: time left ÷ (cleanups left + 1). Then the next one starts beside it. */
export async function awaitCleanup(
  chain: Chain,
  unfinished: UnfinishedHook,
  work: PromiseLike<unknown>,
  laterHooks: number,
): Promise<void> {
  const pending = Promise.resolve(work);
  const cleanupsLeft = 1 + laterHooks + chain.openScopes.length;
  if ((await chain.clock.forShare(pending, 1 / (cleanupsLeft + 1))) === overdue) {
    leaveBehind(chain, unfinished, pending);
  }
}

/** Waits for work at the very end of the chain. `unfinished` is reported if the work has not ended even then. */
function waitAtEnd(chain: Chain, work: Promise<unknown>, unfinished?: UnfinishedHook): void {
  chain.leftBehind ??= new Map();
  const { leftBehind } = chain;
  const ended: Promise<void> = work.then(() => void leftBehind.delete(ended));
  leftBehind.set(ended, unfinished);
}

/** Goes on without a hook, which is waited for again at the very end. What it throws from now on is a cleanup error. */
export function leaveBehind(chain: Chain, unfinished: UnfinishedHook, pending: Promise<unknown>): void {
  function report(thrown: unknown): unknown {
    // A hook that only rethrows the invocation's error is not reported a second time.
    return thrown === chain.invocation.error ? undefined : reportCleanupError(chain, unfinished.link, thrown);
  }
  waitAtEnd(chain, pending.catch(report), unfinished);
}

/** Waits for what was left behind until just before Lambda's timeout, and reports the hooks that are still running. */
export async function awaitLeftBehind(chain: Chain, leftBehind: NonNullable<Chain["leftBehind"]>): Promise<void> {
  await chain.clock.forShare(Promise.all(leftBehind.keys()), 1);
  for (const unfinished of leftBehind.values()) if (unfinished) reportUnfinished(chain, unfinished);
}

/**
 * Whether to stop waiting for a `preHandle` or a `scope` that `timeout()` has cut off, in which case it is reported.
 * Lambda answers only when the function returns, so waiting for it until the deadline would undo the time limit.
 */
export async function outlastsGrace(
  chain: Chain,
  unfinished: UnfinishedHook,
  work: Promise<unknown>,
): Promise<boolean> {
  const { clock } = chain;
  if (!clock.limit || clock.deadline?.hasPassed()) return false;
  const graceMs = Math.min(clock.limit.graceMs, clock.msUntilGivingUp() / 2);
  if (await within(graceMs, work.catch(ignore))) return false;
  // The user's reporter may be asynchronous.
  waitAtEnd(chain, Promise.resolve(reportUnfinished(chain, unfinished)));
  return true;
}

/** Never throws or rejects. If the user's reporter fails, the console still gets the error. */
export function reportCleanupError(chain: Chain, { interceptor }: Link, thrown: unknown): unknown {
  const { onCleanupError } = chain.plan.options;
  const print = () => chain.policy.printError(chain.invocation, thrown);
  return onCleanupError ? attempt(() => onCleanupError(toError(thrown), interceptor), print) : print();
}

function reportUnfinished(chain: Chain, { link, hook }: UnfinishedHook): unknown {
  const error = new DeadlineError(`Interceptor ${link.name} did not finish its ${hook} in time`);
  return reportCleanupError(chain, link, error);
}

function complete(chain: Chain, link: Link): unknown {
  chain.currentLink = link;
  return attempt(
    () => link.interceptor.afterCompletion?.(chain.invocation, chain.error),
    (thrown) => reportCleanupError(chain, link, thrown),
  );
}

/** A `preHandle` that returns true after it was cut off may hold a resource, so its cleanup still runs. */
async function completePendingPreHandle(
  chain: Chain,
  { link, decision }: NonNullable<Chain["pendingPreHandle"]>,
  laterHooks: number,
): Promise<void> {
  let hasEntered = false;
  const completed = decision.then((given) => {
    hasEntered = given === true;
    return hasEntered ? complete(chain, link) : undefined;
  }, ignore);
  const unfinished = {
    link,
    get hook() {
      return hasEntered ? "afterCompletion" : "preHandle";
    },
  };
  if (await outlastsGrace(chain, unfinished, decision)) return;
  await awaitCleanup(chain, unfinished, completed, laterHooks);
}

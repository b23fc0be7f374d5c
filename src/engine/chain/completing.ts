// Cleanup: afterCompletion, and the last wait for every hook that the chain went on without.
import { attempt, ignore, isThenable } from "../../utils/awaitable.js";
import { within } from "../../utils/within.js";
import type { Chain, UnfinishedHook } from "./chain.js";
import { overdue } from "./clock.js";
import { DeadlineError, toError } from "./errors.js";
import type { Link } from "./plan.js";

/** The places whose `afterCompletion` is to be called, in list order. */
export const cleanupsOf = ({ entered, innerCleanups = [] }: Chain): Link[] =>
  [...entered, ...innerCleanups].filter(({ interceptor }) => interceptor.afterCompletion);

/** Calls each `afterCompletion` in reverse, exactly once. It never throws. */
export async function triggerAfterCompletion(chain: Chain): Promise<void> {
  chain.watcher?.release();
  chain.response.close();
  const links = cleanupsOf(chain);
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

/** Goes on without a hook, which is waited for again at the very end. What it throws from now on is a cleanup error. */
export function leaveBehind(chain: Chain, unfinished: UnfinishedHook, pending: Promise<unknown>): void {
  chain.unfinishedHooks ??= new Map();
  const { unfinishedHooks } = chain;
  const ended = pending
    // A hook that only rethrows the invocation's error is not reported a second time.
    .catch((thrown) => thrown === chain.invocation.error || reportCleanupError(chain, unfinished.link, thrown))
    .then(() => unfinishedHooks.delete(unfinished));
  unfinishedHooks.set(unfinished, ended);
}

/** Waits for the hooks that were left behind until just before Lambda's timeout, and reports those that are left. */
export async function awaitUnfinishedHooks(chain: Chain, hooks: Map<UnfinishedHook, Promise<unknown>>): Promise<void> {
  await chain.clock.forShare(Promise.all(hooks.values()), 1);
  for (const unfinished of hooks.keys()) reportUnfinished(chain, unfinished);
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
  // The user's reporter may be asynchronous, and is waited for at the very end.
  leaveBehind(chain, { ...unfinished, hook: "report" }, Promise.resolve(reportUnfinished(chain, unfinished)));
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
  { link, verdict }: NonNullable<Chain["pendingPreHandle"]>,
  laterHooks: number,
): Promise<void> {
  const unfinished = { link, hook: "preHandle" };
  const completed = verdict.then((hasEntered) => {
    if (hasEntered !== true) return undefined;
    unfinished.hook = "afterCompletion";
    return complete(chain, link);
  }, ignore);
  if (await outlastsGrace(chain, unfinished, verdict)) return;
  await awaitCleanup(chain, unfinished, completed, laterHooks);
}

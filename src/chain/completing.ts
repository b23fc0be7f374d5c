// Cleanup: afterCompletion, and the last wait for every hook that the chain went on without.
import { attempt, ignore } from "./awaitable.js";
import type { Chain, Pause, Phase, Straggler } from "./chain.js";
import { DeadlineError, toError } from "./errors.js";
import { flushOutput } from "./flush-output.js";
import type { Link } from "./plan.js";
import { printable } from "./print-error.js";
import { within } from "./within.js";

/** Calls each `afterCompletion` in reverse, exactly once. It never throws. */
export function triggerAfterCompletion(chain: Chain): Pause | undefined {
  chain.watcher?.release();
  if (chain.latecomer) return completeLatecomer(chain, chain.latecomer);
  while (chain.owed.afterCompletion > 0) {
    const link = chain.turnTo(--chain.owed.afterCompletion);
    if (!link.interceptor.afterCompletion) continue;
    const pause = chain.settle(complete(chain, link), afterCompletionPhase);
    if (pause) return pause;
  }
  return undefined;
}

/** Waits for the stragglers and for log lines until just before Lambda's timeout, and ends the deadline. Scopes end before it. */
export function finish(chain: Chain): Pause | undefined {
  if (chain.openScopes.length > 0) return undefined;
  const pause = awaitLaterCalls(chain);
  if (pause) return pause;
  if (chain.stragglers) return { until: awaitStragglers(chain, chain.stragglers) };
  const flushed = chain.writes && flushOutput(chain.writes, chain.deadline);
  chain.writes = undefined;
  if (flushed) return { until: flushed };
  chain.deadline?.removeListener(chain);
  return undefined;
}

/** An equal share for this hook and each cleanup after it, with one more kept for those that overrun. */
export function cleanupShare({ plan, owed, openScopes }: Chain): number {
  const later = plan.links.slice(0, owed.afterCompletion).filter(({ interceptor }) => interceptor.afterCompletion);
  return 1 / (later.length + openScopes.length + 2);
}

/** Goes on without a hook, which `finish` then waits for. What it throws from now on is a cleanup error. */
export function leaveBehind(chain: Chain, straggler: Straggler, pending: Promise<unknown>): void {
  chain.stragglers ??= new Map();
  const { stragglers } = chain;
  const ended = pending
    // A hook that only passes on the invocation's error has nothing to add.
    .catch((thrown) => thrown === chain.invocation.error || reportCleanupError(chain, straggler.link, thrown))
    .then(() => stragglers.delete(straggler));
  stragglers.set(straggler, ended);
}

function complete(chain: Chain, link: Link): unknown {
  chain.turn = link;
  return attempt(
    () => link.interceptor.afterCompletion?.(chain.invocation, chain.error),
    (thrown) => reportCleanupError(chain, link, thrown),
  );
}

const afterCompletionPhase: Phase = {
  accept: ignore,
  share: cleanupShare,
  overdue: (chain, pending) => leaveBehind(chain, { link: chain.turn as Link, hook: "afterCompletion" }, pending),
};

/** A `preHandle` that returns true after the deadline has taken what its `afterCompletion` gives back. */
function completeLatecomer(chain: Chain, { link, verdict }: NonNullable<Chain["latecomer"]>): Pause | undefined {
  chain.latecomer = undefined;
  const straggler = { link, hook: "preHandle" };
  const completed = verdict.then((entered) => {
    if (entered !== true) return undefined;
    straggler.hook = "afterCompletion";
    return complete(chain, link);
  }, ignore);
  return chain.settle(completed, { ...afterCompletionPhase, overdue: () => leaveBehind(chain, straggler, completed) });
}

/**
 * A wrapped function that calls itself looks like two calls side by side, so both have the same deadline. The first then
 * waits for the later ones, whose cleanup Lambda would otherwise freeze.
 */
function awaitLaterCalls(chain: Chain): Pause | undefined {
  const { deadline } = chain;
  if (!deadline?.error || chain.hasAwaitedLaterCalls) return undefined;
  chain.hasAwaitedLaterCalls = true;
  const ended = deadline.laterPeersEnded();
  // One margin at most, since a mock context's clock may stand still while unrelated calls share it.
  return ended && { until: within(Math.min(deadline.msUntilGivingUp(), deadline.passesAtMs), ended) };
}

async function awaitStragglers(chain: Chain, stragglers: Map<Straggler, Promise<unknown>>): Promise<void> {
  chain.stragglers = undefined;
  await chain.wait(Promise.all(stragglers.values()), () => 1);
  for (const { link, hook } of stragglers.keys()) {
    reportCleanupError(chain, link, new DeadlineError(`Interceptor ${link.name} did not finish its ${hook} in time`));
  }
}

/** Never throws or rejects. If the user's reporter fails, the console still gets the error. */
function reportCleanupError(chain: Chain, { interceptor }: Link, thrown: unknown): unknown {
  const { onCleanupError } = chain.plan.options;
  chain.writes ??= [];
  const print = () => console.error(printable(thrown));
  return onCleanupError ? attempt(() => onCleanupError(toError(thrown), interceptor), print) : print();
}

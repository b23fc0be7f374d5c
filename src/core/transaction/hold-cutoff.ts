// Once a commit has started, a late answer is better than a failure. So its chain and all around it hold their cutoff back.
// An outer clock may be another release's, which has no method for that, so this sets the members that every clock has.
import type { LimitedClock } from "../../engine/wrapping/limited-clock.js";

const andOuter = (clock: LimitedClock): LimitedClock[] => (clock.outer ? [clock, ...andOuter(clock.outer)] : [clock]);

/** Holds the cutoff back, or throws if it is too late to commit. Call what it gives when the commit has ended or been given up. */
export function holdCutoff(own: LimitedClock): (hasCommitted: boolean) => void {
  const clocks = andOuter(own);
  // If any of them has run out of time, the caller is about to hear of a failure.
  for (const clock of clocks) if (clock.commits === 0) clock.throwIfPassed();
  const lastMomentMs = clocks.findLast(({ deadline }) => deadline)?.msLeftAtGivingUp ?? 0;
  for (const clock of clocks) {
    clock.commits++;
    clock.msLeftAtGivingUp = lastMomentMs;
  }
  const listeners: (() => void)[] = [];
  const commit = { onEnd: (listener: () => void) => void listeners.push(listener) };
  own.inner.add(commit);

  return (hasCommitted) => {
    own.inner.delete(commit);
    for (const listener of listeners) listener();
    if (!hasCommitted) letTimeCountAgain(clocks);
    shareTimeLeft(clocks, lastMomentMs);
  };
}

function letTimeCountAgain(clocks: readonly LimitedClock[]): void {
  for (const clock of clocks) {
    clock.commits--;
    if (clock.isGoingForward) clock.watchLimit();
  }
  // The deadline may have passed meanwhile, and asking is what cuts the chain off then.
  if (clocks[0]?.deadline?.error) clocks[0].hasPassed();
}

/** Gives each chain its usual time for cleanup again. If the commit has used that up, each gets half of what is left. */
function shareTimeLeft(clocks: readonly LimitedClock[], lastMomentMs: number): void {
  let part = 1;
  for (const clock of clocks) {
    if (!clock.deadline) continue;
    part /= 2;
    clock.msLeftAtGivingUp = Math.min(
      clock.deadline.msLeftAtGivingUp,
      Math.max(part * clock.deadline.msLeft(), lastMomentMs),
    );
  }
}

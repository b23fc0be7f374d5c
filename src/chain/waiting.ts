import { ignore } from "./awaitable.js";
import type { Cutoff } from "./cutoff.js";

/** What a wait gives when it has been ended before its promise settled. */
export const overdue: unique symbol = Symbol();

interface Wait {
  pending: Promise<unknown>;
  /** The part of the time left after the deadline that it may take. The way forward has none. */
  share: number | undefined;
  stop(value: typeof overdue): void;
}

/** Bounds one chain's waits for its hooks. A chain waits for one thing at a time. */
export class Waiting {
  readonly #cutoff: Cutoff;
  #latest: Wait | undefined;

  constructor(cutoff: Cutoff) {
    this.#cutoff = cutoff;
  }

  /** Settles as `pending` does, or gives `overdue` as soon as the way forward is cut off. */
  untilCutoff(pending: Promise<unknown>): Promise<unknown> {
    const { deadline, limit } = this.#cutoff;
    return deadline || limit ? this.#start(pending, undefined) : pending;
  }

  /** Settles as `pending` does. After Lambda's deadline it waits for `share` of the time left, then gives `overdue`. */
  forShare(pending: Promise<unknown>, share: number): Promise<unknown> {
    return this.#cutoff.deadline ? this.#start(pending, share) : pending;
  }

  /** Ends the current wait, or starts the timer for its share, if what has passed so far calls for that. */
  hurry(): void {
    if (!this.#latest) return;
    const { pending, share, stop } = this.#latest;
    const { error, deadline } = this.#cutoff;
    const isDue = share === undefined ? error : deadline?.error;
    if (!isDue) return;
    const shareMs = share && deadline ? share * deadline.msUntilGivingUp() : 0;
    // A timer takes a millisecond at least, and those would add up past Lambda's timeout.
    if (shareMs < 1) {
      // One microtask later, so that a hook that has already settled still counts.
      Promise.resolve().then(() => stop(overdue));
      return;
    }
    const timer = setTimeout(stop, Math.floor(shareMs), overdue);
    pending.catch(ignore).then(() => clearTimeout(timer));
  }

  #start(pending: Promise<unknown>, share: number | undefined): Promise<unknown> {
    return new Promise((resolve, reject) => {
      pending.then(resolve, reject);
      this.#latest = { pending, share, stop: resolve };
      this.hurry();
    });
  }
}

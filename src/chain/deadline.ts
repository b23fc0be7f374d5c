import type { Awaitable } from "./awaitable.js";
import { DeadlineError } from "./errors.js";
import type { LiveInvocation } from "./invocation.js";

/** How long before Lambda's timeout the deadline falls, unless the user says otherwise. */
export const defaultMarginMs = 200;

/** The margin that applies, so that a short timeout still leaves most of its time to the handler. */
export const marginWithin = (remainingMs: number, marginMs: number): number => Math.min(marginMs, remainingMs / 4);

/** One invocation's timer. When it fires, it fails whatever step is being waited for. */
export class Deadline {
  /** Set once the deadline has passed. */
  error: DeadlineError | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #interrupt: ((error: Error) => void) | undefined;

  /** With no `delayMs`, or one that no timer can hold, the deadline never comes. */
  constructor(invocation: LiveInvocation, delayMs = Number.NaN) {
    if (delayMs < 2 ** 31) {
      this.#timer = setTimeout(
        () => {
          this.error = new DeadlineError();
          // Before the abort, so that a handler which rejects on the signal does not get in first.
          this.#interrupt?.(this.error);
          invocation.abort(this.error);
        },
        Math.max(delayMs, 0),
      );
    }
  }

  /** Settles as `step` does, or rejects at the deadline. The caller resumes in its own async context either way. */
  race<Value>(step: PromiseLike<Value>): Promise<Value> {
    if (!this.#timer) return Promise.resolve(step);
    return this.wait((resolve, reject) => step.then(resolve, reject));
  }

  /** A new promise that the deadline rejects. */
  wait<Value>(start: (resolve: (value: Awaitable<Value>) => void, reject: (error: unknown) => void) => void) {
    return new Promise<Value>((resolve, reject) => {
      this.#interrupt = reject;
      start(resolve, reject);
    });
  }

  /** Clears the timer. */
  cancel(): void {
    clearTimeout(this.#timer);
  }
}

/** Starts the deadline that Lambda's context and the margin call for. */
export function startDeadline(invocation: LiveInvocation, marginMs: number | false = defaultMarginMs): Deadline {
  const remainingMs = marginMs === false ? undefined : invocation.context?.getRemainingTimeInMillis?.();
  if (typeof remainingMs !== "number") return new Deadline(invocation);
  invocation.marginMs = marginWithin(remainingMs, marginMs as number);
  return new Deadline(invocation, remainingMs - invocation.marginMs);
}

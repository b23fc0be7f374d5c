import type { Context } from "aws-lambda";
import type { Awaitable } from "./awaitable.js";
import { DeadlineError } from "./errors.js";
import type { LiveInvocation } from "./invocation.js";

/**
 * How long before Lambda's timeout the deadline falls: at most a quarter of the time left, so that a short timeout
 * still goes mostly to the handler. There is no deadline if it is turned off, or if no timer could count the time.
 */
export function marginFor(context: Context | undefined, wantedMs: number | false = 200): number | undefined {
  const remainingMs = wantedMs !== false && context?.getRemainingTimeInMillis?.();
  return typeof remainingMs === "number" && remainingMs < 2 ** 31
    ? Math.min(wantedMs as number, remainingMs / 4)
    : undefined;
}

/** One invocation's deadline. When it comes, it fails whatever step is being waited for. */
export class Deadline {
  /** Set once the deadline has passed. */
  error: DeadlineError | undefined;
  #live: boolean;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #interrupt: ((error: Error) => void) | undefined;

  /** Falls `invocation.marginMs` before Lambda's timeout. With no margin it never comes. */
  constructor(invocation: LiveInvocation) {
    this.#live = invocation.marginMs !== undefined;
    if (this.#live) this.#start(invocation);
  }

  async #start(invocation: LiveInvocation): Promise<void> {
    // A timer costs more than the rest of the chain, and cannot fire between microtasks anyway. After these three, a
    // chain that waits for no I/O has usually ended.
    await await await 0;
    if (!this.#live) return;
    const expire = () => {
      this.error = new DeadlineError();
      // Before the abort, so that a handler which rejects on the signal does not get in first.
      this.#interrupt?.(this.error);
      invocation.abort(this.error);
    };
    this.#timer = setTimeout(
      expire,
      Math.max(invocation.context.getRemainingTimeInMillis() - (invocation.marginMs as number), 0),
    );
  }

  /** Settles as `step` does, or rejects at the deadline. The caller resumes in its own async context either way. */
  race<Value>(step: PromiseLike<Value>): PromiseLike<Value> {
    return this.#live ? this.wait((resolve, reject) => step.then(resolve, reject)) : step;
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
    this.#live = false;
    if (this.#timer) clearTimeout(this.#timer);
  }
}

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
  readonly #invocation: LiveInvocation;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #interrupt: ((error: Error) => void) | undefined;

  /** One that is not `live` never comes. One that is comes by `schedule`, or by a call to `expire`. */
  constructor(invocation: LiveInvocation, live: boolean) {
    this.#invocation = invocation;
    this.#live = live;
  }

  /** Makes it come `marginMs` before Lambda's timeout. */
  async schedule(marginMs: number): Promise<void> {
    // A timer costs more than the rest of the chain, and cannot fire between microtasks anyway. After these three, a
    // chain that waits for no I/O has usually ended.
    await await await 0;
    if (!this.#live) return;
    this.#timer = setTimeout(
      () => this.expire(),
      Math.max(this.#invocation.context.getRemainingTimeInMillis() - marginMs, 0),
    );
  }

  /** Makes it come now, unless the chain has ended. */
  expire(): void {
    if (!this.#live) return;
    this.error = new DeadlineError();
    // Before the abort, so that a handler which rejects on the signal does not get in first.
    this.#interrupt?.(this.error);
    this.#invocation.abort(this.error);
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

/** The deadline that Lambda's context and the margin call for. */
export function startDeadline(invocation: LiveInvocation, wantedMs: number | false | undefined): Deadline {
  const marginMs = marginFor(invocation.context, wantedMs);
  const deadline = new Deadline(invocation, marginMs !== undefined);
  if (marginMs !== undefined) deadline.schedule(marginMs);
  invocation.marginMs = marginMs;
  return deadline;
}

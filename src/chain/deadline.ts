import type { Context } from "aws-lambda";
import { DeadlineError } from "./errors.js";
import { hostOf } from "./host.js";
import type { ChainOptions } from "./plan.js";

/** The margin of a chain that does not choose one. */
export const defaultMarginMs = 200;

/** What the runtime needs to send the answer before Lambda's timeout. */
const sendingMs = 10;

/** No timer can count further. */
export const maxTimerMs = 2 ** 31 - 1;

/** Is told when a deadline passes. */
export interface DeadlineListener {
  onDeadline(error: DeadlineError): void;
}

interface Times {
  startedAtMs: number;
  /** The time that is kept free for the chains around this one. */
  reservedMs: number;
  marginMs: number;
}

/** The time until Lambda's timeout, or nothing if the context has no clock or the deadline is turned off. */
export function remainingMsFor(context: Context | undefined, options: ChainOptions): number | undefined {
  if (options.deadlineMarginMs === false) return undefined;
  const remainingMs = context?.getRemainingTimeInMillis?.();
  return typeof remainingMs === "number" && remainingMs <= maxTimerMs ? Math.max(remainingMs, 0) : undefined;
}

/**
 * The moment, shortly before Lambda's timeout, at which chains stop going forward. The records of a batch share one.
 * Each `...AtMs` is the time that Lambda has left at that moment.
 */
export class Deadline {
  /** Set once the deadline has passed. */
  error: DeadlineError | undefined;
  readonly passesAtMs: number;
  readonly #givesUpAtMs: number;
  readonly #startedAtMs: number;
  readonly #context: Context;
  readonly #listeners = new Set<DeadlineListener>();
  #timer: ReturnType<typeof setTimeout> | undefined;

  /** Starts a deadline that comes one margin before `enclosing`, and keeps at least `minReservedMs` free after it. */
  static start(
    context: Context,
    startedAtMs: number,
    wantedMarginMs: number,
    enclosing: Deadline | undefined,
    minReservedMs: number,
  ): Deadline {
    const reservedMs = Math.max(enclosing?.passesAtMs ?? 0, Math.min(minReservedMs, startedAtMs / 4));
    // At most a quarter, so that a short timeout still goes mostly to the handler.
    const marginMs = Math.min(wantedMarginMs, Math.max(startedAtMs - reservedMs, 0) / 4);
    const deadline = new Deadline(context, { startedAtMs, reservedMs, marginMs });
    if (startedAtMs <= reservedMs && enclosing?.hasPassed()) deadline.#pass();
    return deadline;
  }

  private constructor(context: Context, { startedAtMs, reservedMs, marginMs }: Times) {
    this.#context = context;
    this.#startedAtMs = startedAtMs;
    this.passesAtMs = reservedMs + marginMs;
    // The last quarter of an inner chain's margin is for the outer chain's postHandle hooks.
    this.#givesUpAtMs = reservedMs > 0 ? reservedMs + marginMs / 4 : Math.min(marginMs / 4, sendingMs);
    this.#setTimer(startedAtMs);
    hostOf(context)?.onTimeCut(() => {
      if (this.#listeners.size > 0) this.#setTimer(context.getRemainingTimeInMillis());
    });
  }

  /** Reads the clock too, since blocking code keeps the timer from firing. A mock's clock that stands still is ignored. */
  hasPassed(): boolean {
    if (this.error) return true;
    const remainingMs = Math.max(this.#context.getRemainingTimeInMillis(), 0);
    if (remainingMs <= this.passesAtMs && remainingMs < this.#startedAtMs) this.#pass();
    return this.error !== undefined;
  }

  /** How long it is until the deadline. */
  msUntilPassing(): number {
    return this.#context.getRemainingTimeInMillis() - this.passesAtMs;
  }

  /** How much longer a chain may wait for anything. */
  msUntilGivingUp(): number {
    // Lambda never starts a function with no time left, so this context is a mock. Its hooks should still get to finish.
    if (this.#startedAtMs === 0) return defaultMarginMs;
    return this.#context.getRemainingTimeInMillis() - this.#givesUpAtMs;
  }

  /** Tells the listener when the deadline passes. */
  addListener(listener: DeadlineListener): void {
    this.#listeners.add(listener);
  }

  /** The timer is cleared when the last listener is removed. */
  removeListener(listener: DeadlineListener): void {
    this.#listeners.delete(listener);
    if (this.#listeners.size === 0) clearTimeout(this.#timer);
  }

  #setTimer(remainingMs: number): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#pass(), Math.max(Math.floor(remainingMs - this.passesAtMs), 0));
  }

  #pass(): void {
    if (this.error) return;
    this.error = new DeadlineError();
    for (const listener of this.#listeners) listener.onDeadline(this.error);
  }
}

import type { Context } from "aws-lambda";
import { maxTimerMs } from "../../utils/duration.js";
import { DeadlineError } from "./errors.js";
import { hostOf } from "./host.js";

/** The margin of a chain that does not choose one. */
export const defaultMarginMs = 200;

/** What the runtime needs to send the answer before Lambda's timeout. */
const sendingMs = 10;

interface Listener {
  onDeadline(error: DeadlineError): void;
}

/** The moment, shortly before Lambda's timeout, at which chains stop going forward. The records of a batch share one. */
export class Deadline {
  /** Set once the deadline has passed. */
  error: DeadlineError | undefined;
  readonly msLeftAtDeadline: number;
  /** When a chain stops waiting for anything at all. */
  readonly msLeftAtGivingUp: number;
  readonly #msLeftAtStart: number;
  readonly #context: Context;
  readonly #listeners = new Set<Listener>();
  #timer: ReturnType<typeof setTimeout> | undefined;

  /**
   * Starts a deadline that comes one margin before `enclosing`, and keeps at least `minReservedMs` free after that margin.
   * There is none if the context has no clock.
   */
  static start(context: Context, marginMs: number, enclosing?: Deadline, minReservedMs = 0): Deadline | undefined {
    const remainingMs = context?.getRemainingTimeInMillis?.();
    if (!(typeof remainingMs === "number" && remainingMs <= maxTimerMs)) return undefined;
    const msLeft = Math.max(remainingMs, 0);
    const reservedMs = Math.max(enclosing?.msLeftAtDeadline ?? 0, Math.min(minReservedMs, msLeft / 4));
    const deadline = new Deadline(context, msLeft, reservedMs, marginMs);
    if (msLeft <= reservedMs && enclosing?.hasPassed()) deadline.#pass();
    return deadline;
  }

  private constructor(context: Context, msLeft: number, reservedMs: number, wantedMarginMs: number) {
    // At most a quarter, so that a short timeout still goes mostly to the handler.
    const marginMs = Math.min(wantedMarginMs, Math.max(msLeft - reservedMs, 0) / 4);
    this.#context = context;
    this.#msLeftAtStart = msLeft;
    this.msLeftAtDeadline = reservedMs + marginMs;
    // The last quarter of an inner chain's margin is for the outer chain's postHandle hooks.
    this.msLeftAtGivingUp = reservedMs > 0 ? reservedMs + marginMs / 4 : Math.min(marginMs / 4, sendingMs);
    this.#setTimer(msLeft);
    hostOf(context)?.onTimeCut?.(() => {
      if (this.#listeners.size > 0) this.#setTimer(context.getRemainingTimeInMillis());
    });
  }

  /** The time until Lambda's timeout. */
  msLeft(): number {
    // Lambda never starts a function with no time left, so this context is a mock. Its hooks should still get to finish.
    return this.#msLeftAtStart === 0 ? defaultMarginMs : this.#context.getRemainingTimeInMillis();
  }

  /** Reads the clock too, since blocking code keeps the timer from firing. A mock's clock that stands still is ignored. */
  hasPassed(): boolean {
    if (this.error) return true;
    const msLeft = Math.max(this.msLeft(), 0);
    if (msLeft <= this.msLeftAtDeadline && msLeft < this.#msLeftAtStart) this.#pass();
    return this.error !== undefined;
  }

  /** Tells the listener when the deadline passes. */
  addListener(listener: Listener): void {
    this.#listeners.add(listener);
  }

  /** The timer is cleared when the last listener is removed. */
  removeListener(listener: Listener): void {
    this.#listeners.delete(listener);
    if (this.#listeners.size === 0) clearTimeout(this.#timer);
  }

  #setTimer(msLeft: number): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#pass(), Math.max(Math.floor(msLeft - this.msLeftAtDeadline), 0));
  }

  #pass(): void {
    if (this.error) return;
    this.error = new DeadlineError();
    for (const listener of this.#listeners) listener.onDeadline(this.error);
  }
}

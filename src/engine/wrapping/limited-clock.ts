// Starts a chain's clock, and adds the time limits of `timeout()`. They are here and not with that interceptor, since a chain
// inherits the limit of the one around it, which may come from another copy of the library.
import type { Context } from "aws-lambda";
import { Clock } from "../chain/clock.js";
import { Deadline, defaultMarginMs } from "../chain/deadline.js";
import { DeadlineError } from "../chain/errors.js";
import { internalsOf } from "../chain/internals.js";
import type { Invocation } from "../chain/invocation.js";
import type { ChainOptions } from "../chain/plan.js";

/** What `timeout()` sets. */
interface TimeLimit {
  /** The length that the user gave, which the error names. */
  readonly ms: number;
  readonly endsAtEpochMs: number;
  /** How much longer the chain waits for a `preHandle` or a `scope` that the limit has cut off. */
  readonly graceMs: number;
}

/** The clock that every chain gets. */
export class LimitedClock extends Clock {
  declare readonly outer: LimitedClock | undefined;
  declare limit: TimeLimit | undefined;
  readonly options: ChainOptions;
  readonly #startedAtEpochMs = Date.now();
  #timer: ReturnType<typeof setTimeout> | undefined;

  /** Starts a clock whose deadline and time limit come one margin before those of `outer`. */
  static start(
    context: Context,
    options: ChainOptions,
    outer: LimitedClock | undefined,
    minReservedMs = 0,
  ): LimitedClock {
    // A function that calls itself has the same time in each call, or deep recursion would use all of it up.
    let enclosing = outer;
    while (enclosing && (enclosing.options === options || !enclosing.deadline)) enclosing = enclosing.outer;
    const { deadlineMarginMs = defaultMarginMs } = options;
    const deadline =
      deadlineMarginMs === false
        ? undefined
        : Deadline.start(context, deadlineMarginMs, enclosing?.deadline, minReservedMs);
    const clock = new LimitedClock(options, deadline, outer);
    if (outer?.limit && outer.commits === 0) clock.#inherit(outer.limit);
    if (deadline || clock.limit) outer?.inner.add(clock);
    return clock;
  }

  private constructor(options: ChainOptions, deadline: Deadline | undefined, outer: LimitedClock | undefined) {
    super(deadline, outer);
    this.options = options;
  }

  /** Starts the clock of one record of this batch. It has the same deadline, and may get a time limit of its own. */
  startRecord(): LimitedClock {
    const record = new LimitedClock(this.options, this.deadline, this.outer);
    if (this.limit) record.#adopt(this.limit);
    return record;
  }

  /** Sets a time limit that counts from the start of the chain. */
  limitTo(ms: number): void {
    this.#adopt({ ms, endsAtEpochMs: this.#startedAtEpochMs + ms, graceMs: this.#marginMs });
  }

  /** Runs work that the handler has left for the way out, such as producing a body, under the time limit again. */
  async underLimit<Value>(work: () => Promise<Value>): Promise<Value> {
    if (this.#timer || this.error) return work();
    this.watchLimit();
    return work().finally(() => this.#clearTimer());
  }

  /** Sets the timer of the time limit. */
  watchLimit(): void {
    const { limit } = this;
    if (!limit) return;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#pass(limit), Math.max(limit.endsAtEpochMs - Date.now(), 0));
  }

  override endWayForward(): void {
    super.endWayForward();
    this.#clearTimer();
  }

  protected override checkTime(): void {
    if (this.#timer && this.limit && Date.now() >= this.limit.endsAtEpochMs) this.#pass(this.limit);
    else super.checkTime();
  }

  get #marginMs(): number {
    return typeof this.options.deadlineMarginMs === "number" ? this.options.deadlineMarginMs : defaultMarginMs;
  }

  /** Takes over an outer chain's time limit one margin early, so that this chain can still answer in that one's time. */
  #inherit({ ms, endsAtEpochMs }: TimeLimit): void {
    const marginMs = Math.min(this.#marginMs, Math.max(endsAtEpochMs - this.#startedAtEpochMs, 0) / 4);
    const isRecursion = this.outer?.options === this.options;
    this.#adopt({ ms, endsAtEpochMs: endsAtEpochMs - (isRecursion ? 0 : marginMs), graceMs: marginMs / 2 });
  }

  /** Takes a time limit, unless it has an earlier one. */
  #adopt(limit: TimeLimit): void {
    if (this.limit && this.limit.endsAtEpochMs <= limit.endsAtEpochMs) return;
    this.limit = limit;
    this.watchLimit();
  }

  #clearTimer(): void {
    if (this.#timer) clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  #pass({ ms }: TimeLimit): void {
    if (this.commits === 0) this.cutOff(new DeadlineError(`The timeout of ${ms} ms has passed`));
  }
}

/** An invocation's clock. One that a unit test wrote by hand has none. */
export const limitedClockOf = (invocation: Invocation): LimitedClock | undefined =>
  internalsOf(invocation).clock as LimitedClock | undefined;

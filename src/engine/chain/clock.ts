import type { Context } from "aws-lambda";
import { ignore } from "../../utils/awaitable.js";
import { within } from "../../utils/within.js";
import { Deadline, defaultMarginMs } from "./deadline.js";
import { DeadlineError } from "./errors.js";
import type { ChainOptions } from "./plan.js";

/** What a wait gives when it has been ended before its promise settled. */
export const overdue: unique symbol = Symbol();

/** What `timeout()` sets. */
interface TimeLimit {
  /** The length that the user gave, which the error names. */
  readonly ms: number;
  readonly endsAtEpochMs: number;
  /** How much longer the chain waits for a `preHandle` or a `scope` that the limit has cut off. */
  readonly graceMs: number;
}

interface Wait {
  pending: Promise<unknown>;
  /** The part of the time left after the deadline that it may take. The way forward has none. */
  share: number | undefined;
  stop(value: typeof overdue): void;
}

/**
 * The time of one chain, or of one batch. Lambda's deadline or a time limit cuts off its way forward, and it bounds every
 * wait. What one clock reads of another is public, since the two may come from different builds of the library.
 */
export class Clock {
  readonly options: ChainOptions;
  readonly deadline: Deadline | undefined;
  /** The clock that this one leaves time for. */
  readonly outer: Clock | undefined;
  /** The clocks that are running inside this one. */
  readonly inner = new Set<Clock>();
  limit: TimeLimit | undefined;
  /** Set once the way forward has been cut off. */
  error: DeadlineError | undefined;
  onCutoff: (error: DeadlineError) => void = ignore;
  isGoingForward = true;
  hasEnded = false;
  /** The commits, here or inside, that are under way or have succeeded. They hold the cutoff back. */
  commits = 0;
  /** This chain's own latest commit. It never rejects. */
  committing: Promise<unknown> | undefined;
  msLeftAtGivingUp: number;
  readonly #marginMs: number;
  readonly #startedAtEpochMs = Date.now();
  readonly #onEnd: (() => void)[] = [];
  #controller: AbortController | undefined;
  #limitTimer: ReturnType<typeof setTimeout> | undefined;
  #lateTimer: ReturnType<typeof setTimeout> | undefined;
  /** A chain waits for one thing at a time. */
  #wait: Wait | undefined;

  /** Starts a clock whose deadline and time limit come one margin before those of `outer`. */
  static start(context: Context, options: ChainOptions, outer: Clock | undefined, minReservedMs = 0): Clock {
    // A function that calls itself has the same time in each call, or deep recursion would use all of it up.
    let enclosing = outer;
    while (enclosing && (enclosing.options === options || !enclosing.deadline)) enclosing = enclosing.outer;
    const { deadlineMarginMs = defaultMarginMs } = options;
    const deadline =
      deadlineMarginMs === false
        ? undefined
        : Deadline.start(context, deadlineMarginMs, enclosing?.deadline, minReservedMs);
    const clock = new Clock(options, deadline, outer);
    if (outer?.limit && outer.commits === 0) clock.#inherit(outer.limit);
    if (deadline || clock.limit) outer?.inner.add(clock);
    return clock;
  }

  private constructor(options: ChainOptions, deadline: Deadline | undefined, outer: Clock | undefined) {
    this.options = options;
    this.deadline = deadline;
    this.outer = outer;
    this.msLeftAtGivingUp = deadline?.msLeftAtGivingUp ?? 0;
    this.#marginMs = typeof options.deadlineMarginMs === "number" ? options.deadlineMarginMs : defaultMarginMs;
    deadline?.addListener(this);
  }

  /** Starts the clock of one record of this batch. It has the same deadline, and may get a time limit of its own. */
  startRecord(): Clock {
    const record = new Clock(this.options, this.deadline, this.outer);
    if (this.limit) record.#adopt(this.limit);
    return record;
  }

  /** Fires when the way forward is cut off. Unlike an invocation's signal, it does not fire when the client leaves. */
  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.error) this.#controller.abort(this.error);
    return this.#controller.signal;
  }

  /** Sets a time limit that counts from the start of the chain. */
  limitTo(ms: number): void {
    this.#adopt({ ms, endsAtEpochMs: this.#startedAtEpochMs + ms, graceMs: this.#marginMs });
  }

  /** Whether the way forward is cut off. It reads the clocks too, since blocking code keeps the timers from firing. */
  hasPassed(): boolean {
    if (this.error || this.commits > 0) return this.error !== undefined;
    if (this.#limitTimer && this.limit && Date.now() >= this.limit.endsAtEpochMs) this.#passLimit(this.limit);
    else if (this.deadline?.hasPassed()) this.#cutOff(this.deadline.error as DeadlineError);
    return this.error !== undefined;
  }

  /** Keeps work from starting too late. */
  throwIfPassed(): void {
    if (this.hasPassed()) throw this.error;
  }

  /** How much longer the chain may wait for anything. */
  msUntilGivingUp(): number {
    return (this.deadline?.msLeft() ?? Number.POSITIVE_INFINITY) - this.msLeftAtGivingUp;
  }

  /** Settles as `pending` does, or gives `overdue` as soon as the way forward is cut off. */
  untilCutoff(pending: Promise<unknown>): Promise<unknown> {
    return this.deadline || this.limit ? this.#race(pending, undefined) : pending;
  }

  /** Settles as `pending` does. After Lambda's deadline it waits for `share` of the time left, then gives `overdue`. */
  forShare(pending: Promise<unknown>, share: number): Promise<unknown> {
    return this.deadline ? this.#race(pending, share) : pending;
  }

  /** From here on only Lambda's deadline counts. */
  endWayForward(): void {
    this.isGoingForward = false;
    this.#clearLimitTimer();
  }

  /** Runs work that the handler has left for the way out, such as producing a body, under the time limit again. */
  async underLimit<Value>(work: () => Promise<Value>): Promise<Value> {
    if (this.#limitTimer || this.error) return work();
    this.watchLimit();
    return work().finally(() => this.#clearLimitTimer());
  }

  /** Sets the timer of the time limit. */
  watchLimit(): void {
    const { limit } = this;
    if (!limit) return;
    clearTimeout(this.#limitTimer);
    this.#limitTimer = setTimeout(() => this.#passLimit(limit), Math.max(limit.endsAtEpochMs - Date.now(), 0));
  }

  /** Waits for the chains inside this one. Even if blocking code has used up the time, their overdue timers get to fire. */
  awaitInner(): Promise<unknown> {
    return Promise.all([this.forShare(this.#innerEnded(), 1), within(0, this.#innerEnded())]);
  }

  #innerEnded(): Promise<unknown> {
    return Promise.all(Array.from(this.inner, (clock) => new Promise<void>((resolve) => clock.onEnd(resolve))));
  }

  /** Calls the listener when this clock ends. */
  onEnd(listener: () => void): void {
    this.#onEnd.push(listener);
  }

  /** Call it once the chain has nothing left to wait for. */
  end(): void {
    this.endWayForward();
    this.hasEnded = true;
    this.commits = 0;
    this.onCutoff = ignore;
    clearTimeout(this.#lateTimer);
    this.deadline?.removeListener(this);
    this.outer?.inner.delete(this);
    for (const listener of this.#onEnd) listener();
  }

  onDeadline(error: DeadlineError): void {
    if (this.commits === 0) {
      this.#cutOff(error);
      return;
    }
    // After a commit, a late answer is better than a failure. Commits and inner chains go first. It gets half of the rest.
    this.#hurry();
    within(this.msUntilGivingUp(), Promise.all([this.#innerEnded(), this.committing])).then(() => {
      if (!this.hasEnded) this.#lateTimer = setTimeout(() => this.#cutOff(error), this.msUntilGivingUp() / 2);
    });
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

  #clearLimitTimer(): void {
    clearTimeout(this.#limitTimer);
    this.#limitTimer = undefined;
  }

  #passLimit({ ms }: TimeLimit): void {
    if (this.commits === 0) this.#cutOff(new DeadlineError(`The timeout of ${ms} ms has passed`));
  }

  #cutOff(error: DeadlineError): void {
    this.endWayForward();
    this.error ??= error;
    // This comes before the signals fire, so that the chain sees the DeadlineError and not the handler's reaction to them.
    this.#hurry();
    this.onCutoff(this.error);
    this.#controller?.abort(this.error);
  }

  #race(pending: Promise<unknown>, share: number | undefined): Promise<unknown> {
    return new Promise((resolve, reject) => {
      pending.then(resolve, reject);
      this.#wait = { pending, share, stop: resolve };
      this.#hurry();
    });
  }

  /** Ends the current wait, or starts the timer for its share, if what has passed so far calls for that. */
  #hurry(): void {
    if (!this.#wait) return;
    const { pending, share, stop } = this.#wait;
    const isDue = share === undefined ? this.error : this.deadline?.error;
    if (!isDue) return;
    this.#wait = undefined;
    const shareMs = share ? share * this.msUntilGivingUp() : 0;
    // A timer takes a millisecond at least, and those would add up past Lambda's timeout.
    if (shareMs < 1) {
      // One microtask later, so that a hook that has already settled still counts.
      Promise.resolve().then(() => stop(overdue));
      return;
    }
    const timer = setTimeout(stop, Math.floor(shareMs), overdue);
    pending.catch(ignore).then(() => clearTimeout(timer));
  }
}

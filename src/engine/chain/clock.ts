import { ignore } from "../../utils/awaitable.js";
import { within } from "../../utils/within.js";
import type { Deadline } from "./deadline.js";
import type { DeadlineError } from "./errors.js";

/** What a wait gives when it has been ended before its promise settled. Another copy of the library may compare with it. */
export const overdue: unique symbol = /* @__PURE__ */ Symbol.for("lambda-interceptors.overdue");

/** Work inside a clock, such as another chain, that it lets finish. */
interface Inner {
  onEnd(listener: () => void): void;
}

type Stop = (value: typeof overdue) => void;

/**
 * The time of one chain, or of one batch. Lambda's deadline cuts off its way forward, and it bounds every wait. Its public
 * members are read by the clocks of other copies of the library, earlier releases too, so they keep their names.
 */
export class Clock {
  readonly deadline: Deadline | undefined;
  /** The clock that this one leaves time for. */
  readonly outer: Clock | undefined;
  /** Set if something may cut the way forward off before the deadline. A hook that it cuts off gets `graceMs` more. */
  limit: { readonly graceMs: number } | undefined;
  /** Set once the way forward has been cut off. */
  error: DeadlineError | undefined;
  onCutoff: (error: DeadlineError) => void = ignore;
  isGoingForward = true;
  hasEnded = false;
  /** How many things, here or inside, cannot be undone any more. While there are any, the cutoff is held back. */
  commits = 0;
  msLeftAtGivingUp: number;
  #inner: Set<Inner> | undefined;
  #onEnd: (() => void)[] | undefined;
  #controller: AbortController | undefined;
  #lateTimer: ReturnType<typeof setTimeout> | undefined;
  /** Ends the wait of `untilCutoff`. */
  #stopForwardWait: Stop | undefined;
  /** The wait of `forShare`. A chain waits for one thing at a time. */
  #sharedWait: { pending: Promise<unknown>; share: number; stop: Stop } | undefined;

  constructor(deadline: Deadline | undefined, outer: Clock | undefined) {
    this.deadline = deadline;
    this.outer = outer;
    this.msLeftAtGivingUp = deadline?.msLeftAtGivingUp ?? 0;
    deadline?.addListener(this);
  }

  /** What is running inside this clock. */
  get inner(): Set<Inner> {
    this.#inner ??= new Set();
    return this.#inner;
  }

  /** Fires when the way forward is cut off. Unlike an invocation's signal, it does not fire when the client leaves. */
  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.error) this.#controller.abort(this.error);
    return this.#controller.signal;
  }

  /** Whether the way forward is cut off. It reads the time too, since blocking code keeps the timers from firing. */
  hasPassed(): boolean {
    if (!this.error && this.commits === 0) this.checkTime();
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
    if (!this.deadline && !this.limit) return pending;
    return new Promise((resolve, reject) => {
      pending.then(resolve, reject);
      this.#stopForwardWait = resolve;
      if (this.error) stopSoon(resolve);
    });
  }

  /** Settles as `pending` does. After Lambda's deadline it waits for `share` of the time left, then gives `overdue`. */
  forShare(pending: Promise<unknown>, share: number): Promise<unknown> {
    if (!this.deadline) return pending;
    return new Promise((resolve, reject) => {
      pending.then(resolve, reject);
      this.#sharedWait = { pending, share, stop: resolve };
      this.#startShare();
    });
  }

  /** From here on only Lambda's deadline counts. */
  endWayForward(): void {
    this.isGoingForward = false;
  }

  /** Waits for the chains inside this one. Even if blocking code has used up the time, their overdue timers get to fire. */
  awaitInner(): Promise<unknown> {
    return Promise.all([this.forShare(this.#innerEnded(), 1), within(0, this.#innerEnded())]);
  }

  /** Calls the listener when this clock ends. */
  onEnd(listener: () => void): void {
    this.#onEnd ??= [];
    if (!this.hasEnded) this.#onEnd.push(listener);
  }

  /** Call it once the chain has nothing left to wait for. A cache may keep the clock, so it lets go of all that it was given. */
  end(): void {
    this.endWayForward();
    this.hasEnded = true;
    this.commits = 0;
    clearTimeout(this.#lateTimer);
    this.deadline?.removeListener(this);
    this.outer?.inner.delete(this);
    for (const listener of this.#onEnd ?? []) listener();
    this.onCutoff = ignore;
    this.#onEnd = undefined;
    this.#controller = undefined;
    this.#stopForwardWait = undefined;
    this.#sharedWait = undefined;
  }

  onDeadline(error: DeadlineError): void {
    if (this.commits === 0) {
      this.cutOff(error);
      return;
    }
    // A late answer is now better than a failure. What runs inside goes first, and the way forward gets half of the rest.
    this.#startShare();
    within(this.msUntilGivingUp(), this.#innerEnded()).then(() => {
      if (!this.hasEnded)
        this.#lateTimer = setTimeout(() => this.cutOff(error), Math.max(this.msUntilGivingUp() / 2, 0));
    });
  }

  /** Cuts the way forward off if its time is over. */
  protected checkTime(): void {
    if (this.deadline?.hasPassed()) this.cutOff(this.deadline.error as DeadlineError);
  }

  protected cutOff(error: DeadlineError): void {
    this.endWayForward();
    this.error ??= error;
    // This comes before the signals fire, so that the chain sees the DeadlineError and not the handler's reaction to them.
    if (this.#stopForwardWait) stopSoon(this.#stopForwardWait);
    this.#startShare();
    this.onCutoff(this.error);
    this.#controller?.abort(this.error);
  }

  #innerEnded(): Promise<unknown> {
    return Promise.all(Array.from(this.inner, (work) => new Promise<void>((resolve) => work.onEnd(resolve))));
  }

  /** Starts the timer for the share of the current wait, if the deadline has passed. */
  #startShare(): void {
    if (!this.#sharedWait || !this.deadline?.error) return;
    const { pending, share, stop } = this.#sharedWait;
    this.#sharedWait = undefined;
    const shareMs = share * this.msUntilGivingUp();
    // A timer takes a millisecond at least, and those would add up past Lambda's timeout.
    if (shareMs < 1) {
      stopSoon(stop);
      return;
    }
    const timer = setTimeout(stop, Math.floor(shareMs), overdue);
    pending.catch(ignore).then(() => clearTimeout(timer));
  }
}

/** One microtask later, so that a hook that has already settled still counts. */
function stopSoon(stop: Stop): void {
  Promise.resolve().then(() => stop(overdue));
}

import type { Deadline, DeadlineListener } from "./deadline.js";
import { DeadlineError } from "./errors.js";

/** What `timeout()` sets. */
export interface TimeLimit {
  /** The length that the user gave, which the error names. */
  readonly ms: number;
  /** In epoch milliseconds. */
  readonly passesAt: number;
  /** How much longer the chain waits for a `preHandle` or a `scope` that the limit has cut off. */
  readonly graceMs: number;
}

/** Is told when the way forward is cut off, and again if Lambda's deadline comes after that. */
export interface CutoffListener {
  onCutoff(error: DeadlineError): void;
}

/** What ends one chain's way forward: Lambda's deadline or a time limit, whichever comes first. */
export class Cutoff implements DeadlineListener {
  readonly deadline: Deadline | undefined;
  readonly marginMs: number;
  /** Set once either has passed. */
  error: DeadlineError | undefined;
  limit: TimeLimit | undefined;
  listener: CutoffListener | undefined;
  readonly #startedAt = Date.now();
  #controller: AbortController | undefined;
  #isGoingForward = true;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(deadline: Deadline | undefined, marginMs: number) {
    this.deadline = deadline;
    this.marginMs = marginMs;
    deadline?.addListener(this);
  }

  /** False once the chain is on its way out. */
  get isGoingForward(): boolean {
    return this.#isGoingForward && !this.error;
  }

  /** Fires when the way forward is cut off. Unlike an invocation's signal, it does not fire when the client leaves. */
  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.error) this.#controller.abort(this.error);
    return this.#controller.signal;
  }

  /** Sets a time limit that counts from the start of the chain. */
  limitTo(ms: number): void {
    this.adopt({ ms, passesAt: this.#startedAt + ms, graceMs: this.marginMs });
  }

  /** Takes over an outer chain's time limit one margin early, so that this chain can still answer in that one's time. */
  inherit({ ms, passesAt }: TimeLimit): void {
    const marginMs = Math.min(this.marginMs, Math.max(passesAt - this.#startedAt, 0) / 4);
    this.adopt({ ms, passesAt: passesAt - marginMs, graceMs: marginMs / 2 });
  }

  /** Takes a time limit, unless it has an earlier one. */
  adopt(limit: TimeLimit): void {
    if (this.limit && this.limit.passesAt <= limit.passesAt) return;
    this.limit = limit;
    this.#setTimer();
  }

  /** Reads the clocks too, since blocking code keeps the timers from firing. */
  hasPassed(): boolean {
    if (this.error) return true;
    if (this.#timer && this.limit && Date.now() >= this.limit.passesAt) this.#passLimit(this.limit);
    else if (this.deadline?.hasPassed()) this.error ??= this.deadline.error;
    return this.error !== undefined;
  }

  /** How long the way forward may still take. With neither a deadline nor a limit, that is for ever. */
  msLeft(): number {
    const untilLimitMs = this.limit ? this.limit.passesAt - Date.now() : Number.POSITIVE_INFINITY;
    return this.deadline ? Math.min(untilLimitMs, this.deadline.msUntilPassing()) : untilLimitMs;
  }

  /** Keeps work from starting too late. */
  throwIfPassed(): void {
    if (this.hasPassed()) throw this.error;
  }

  /** From here on only Lambda's deadline counts. */
  endWayForward(): void {
    this.#isGoingForward = false;
    this.#clearTimer();
  }

  /** Runs work that the handler has left for the way out, such as producing a body, under the time limit again. */
  async underLimit<Value>(work: () => Promise<Value>): Promise<Value> {
    if (this.#timer || this.error) return work();
    this.#setTimer();
    try {
      return await work();
    } finally {
      this.#clearTimer();
    }
  }

  /** Call it once the chain has nothing left to wait for. */
  end(): void {
    this.endWayForward();
    this.deadline?.removeListener(this);
  }

  onDeadline(error: DeadlineError): void {
    this.#cutOff(error);
  }

  #setTimer(): void {
    const { limit } = this;
    if (!limit) return;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#passLimit(limit), Math.max(limit.passesAt - Date.now(), 0));
  }

  #clearTimer(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  #passLimit({ ms }: TimeLimit): void {
    this.#cutOff(new DeadlineError(`The timeout of ${ms} ms has passed`));
  }

  #cutOff(error: DeadlineError): void {
    this.#clearTimer();
    this.error ??= error;
    this.listener?.onCutoff(this.error);
    this.#controller?.abort(this.error);
  }
}

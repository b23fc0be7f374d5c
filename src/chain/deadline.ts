import type { Context } from "aws-lambda";
import { DeadlineError } from "./errors.js";
import { hostOf } from "./host.js";
import { enclosingPeer, type Peer, peersOf } from "./peers.js";
import type { ChainOptions } from "./plan.js";

/** The margin of a chain that does not choose one. */
export const defaultMarginMs = 200;

/** What the runtime needs to send the answer before Lambda's timeout. */
const sendingMs = 10;

/** No timer can count further. */
export const maxTimerMs = 2 ** 31 - 1;

/** Is told when a deadline passes. */
export interface DeadlineListener {
  readonly isGoingForward?: boolean;
  onDeadline(error: DeadlineError): void;
}

interface Times {
  startedAtMs: number;
  /** What is kept free for the chains around this one. */
  reservedMs: number;
  marginMs: number;
}

/**
 * The time, shortly before Lambda's timeout, at which chains stop going forward. Each `...AtMs` is the time that Lambda
 * has left at that moment.
 */
export class Deadline implements Peer {
  /** Set once the deadline has passed. */
  error: DeadlineError | undefined;
  readonly options: ChainOptions;
  readonly passesAtMs: number;
  readonly #givesUpAtMs: number;
  readonly #startedAtMs: number;
  readonly #context: Context;
  readonly #peers: Peer[];
  readonly #listeners: DeadlineListener[] = [];
  #timer: ReturnType<typeof setTimeout> | undefined;
  #waitingForEnd: (() => void)[] | undefined;

  /**
   * Starts the deadline that a context calls for, if any. It keeps free the margin of the chain around it, which is
   * `outer` or else is found through the context, and at least `minReservedMs`.
   */
  static start(context: Context, options: ChainOptions, outer?: Deadline, minReservedMs = 0): Deadline | undefined {
    const { deadlineMarginMs = defaultMarginMs } = options;
    if (deadlineMarginMs === false) return undefined;
    const remainingMs = context?.getRemainingTimeInMillis?.();
    if (!(typeof remainingMs === "number" && remainingMs <= maxTimerMs)) return undefined;

    const startedAtMs = Math.max(remainingMs, 0);
    const peers = peersOf(context);
    const enclosing = outer ?? enclosingPeer(peers, options);
    const reservedMs = Math.max(enclosing?.passesAtMs ?? 0, Math.min(minReservedMs, startedAtMs / 4));
    // At most a quarter, so that a short timeout still goes mostly to the handler.
    const marginMs = Math.min(deadlineMarginMs, Math.max(startedAtMs - reservedMs, 0) / 4);
    const deadline = new Deadline(context, options, peers, { startedAtMs, reservedMs, marginMs });
    if (startedAtMs <= reservedMs && enclosing?.hasPassed()) deadline.#pass();
    return deadline;
  }

  private constructor(context: Context, options: ChainOptions, peers: Peer[], times: Times) {
    const { startedAtMs, reservedMs, marginMs } = times;
    this.#context = context;
    this.options = options;
    this.#startedAtMs = startedAtMs;
    this.passesAtMs = reservedMs + marginMs;
    // The last quarter of an inner chain's margin is for the outer chain's postHandle hooks.
    this.#givesUpAtMs = reservedMs > 0 ? reservedMs + marginMs / 4 : Math.min(marginMs / 4, sendingMs);
    this.#setTimer(startedAtMs);
    hostOf(context)?.onTimeCut(() => {
      if (this.#listeners.length > 0) this.#setTimer(context.getRemainingTimeInMillis());
    });
    this.#peers = peers;
    peers.push(this);
  }

  /** Reads the clock too, since blocking code keeps the timer from firing. A mock's clock that stands still is no proof. */
  hasPassed(): boolean {
    if (this.error) return true;
    const remainingMs = Math.max(this.#context.getRemainingTimeInMillis(), 0);
    if (remainingMs <= this.passesAtMs && remainingMs < this.#startedAtMs) this.#pass();
    return this.error !== undefined;
  }

  /** Keeps work from starting after the deadline. */
  throwIfPassed(): void {
    if (this.hasPassed()) throw this.error;
  }

  /** How much longer a chain may wait for anything. */
  msUntilGivingUp(): number {
    // Lambda starts no function without time, so this is a mock, whose hooks should still get to finish.
    if (this.#startedAtMs === 0) return defaultMarginMs;
    return this.#context.getRemainingTimeInMillis() - this.#givesUpAtMs;
  }

  /** Tells the listener when the deadline passes. */
  addListener(listener: DeadlineListener): void {
    this.#listeners.push(listener);
  }

  /** The deadline ends with its last listener. */
  removeListener(listener: DeadlineListener): void {
    remove(this.#listeners, listener);
    if (this.#listeners.length > 0) return;
    clearTimeout(this.#timer);
    remove(this.#peers, this);
    for (const resolve of this.#waitingForEnd ?? []) resolve();
  }

  isGoingForward(): boolean {
    return this.#listeners.some((listener) => listener.isGoingForward);
  }

  ended(): Promise<void> {
    return new Promise((resolve) => {
      this.#waitingForEnd ??= [];
      this.#waitingForEnd.push(resolve);
    });
  }

  /** For the first of a function's overlapping calls: settles once all later deadlines have ended, if there are any. */
  laterPeersEnded(): Promise<void> | undefined {
    const first = this.#peers.findIndex(({ options }) => options === this.options);
    if (this.#peers[first] !== this) return undefined;
    return this.#peers[first + 1]?.ended().then(() => this.laterPeersEnded());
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

/** Removes an item from a list, keeping the order of the rest. */
function remove<Item>(list: Item[], item: Item): void {
  if (list.at(-1) === item) list.pop();
  else list.splice(list.indexOf(item), 1);
}

import type { Context } from "aws-lambda";
import { Cutoff } from "./cutoff.js";
import { Deadline, defaultMarginMs, remainingMsFor } from "./deadline.js";
import { type SharedContext, sharedContextOf, surroundingsIn } from "./nesting.js";
import type { ChainOptions } from "./plan.js";
import { within } from "./within.js";

/** One call of a wrapped function, or one record of such a call: its time, and its ties to the calls around it. */
export class Call {
  /** The same object for every call of one wrapped function. */
  readonly options: ChainOptions;
  readonly cutoff: Cutoff;
  /** How many of the calls that it treats as outer ones may really be running in parallel with it. */
  readonly guesses: number;
  /** False until the first microtask after its start. */
  mayHaveResumed = false;
  hasEnded = false;
  /** The calls that have taken over its time limit. */
  readonly limited: Call[] = [];
  readonly #shared: SharedContext | undefined;
  #batch: Call | undefined;
  #records: Set<Call> | undefined;

  readonly #onEnd: (() => void)[] = [];

  /**
   * Starts the clocks. It leaves time for the call around it, which is `outer` or else is found through the context,
   * and keeps at least `minReservedMs` free.
   */
  static start(context: Context, options: ChainOptions, outer: Call | undefined, minReservedMs = 0): Call {
    const marginMs = typeof options.deadlineMarginMs === "number" ? options.deadlineMarginMs : defaultMarginMs;
    const leftMs = remainingMsFor(context, options);
    if (leftMs === undefined) return new Call(options, new Cutoff(undefined, marginMs)).#limitedBy(outer);

    const shared = sharedContextOf(context);
    const found = surroundingsIn(shared, options);
    const enclosing = outer?.cutoff.deadline ? outer : found.enclosing;
    const deadline = Deadline.start(context, leftMs, marginMs, enclosing?.cutoff.deadline, minReservedMs);
    const guesses = (enclosing?.guesses ?? 0) + (found.isGuess && enclosing !== outer ? 1 : 0);
    const call = new Call(options, new Cutoff(deadline, marginMs), shared, guesses);
    shared.running.add(call);
    Promise.resolve().then(() => {
      call.mayHaveResumed = true;
    });
    return call.#limitedBy(outer ?? found.limiting);
  }

  private constructor(options: ChainOptions, cutoff: Cutoff, shared?: SharedContext, guesses = 0) {
    this.options = options;
    this.cutoff = cutoff;
    this.#shared = shared;
    this.guesses = guesses;
  }

  /** Starts one record of this call. It shares the deadline, and may have a time limit of its own. */
  startRecord(): Call {
    const { deadline, marginMs, limit } = this.cutoff;
    const record = new Call(this.options, new Cutoff(deadline, marginMs), this.#shared, this.guesses);
    if (limit) record.cutoff.adopt(limit);
    record.#batch = this;
    this.#records ??= new Set();
    this.#records.add(record);
    return record;
  }

  /** Whether it is still on its way forward. A batch is, for as long as any of its records is. */
  isGoingForward(): boolean {
    if (!this.#records) return this.cutoff.isGoingForward;
    for (const record of this.#records) if (record.isGoingForward()) return true;
    return false;
  }

  /** Runs `work`, and lets any call that it starts synchronously know that it is inside this one. */
  asCaller<Value>(work: () => Value): Value {
    const shared = this.#shared;
    if (!shared) return work();
    const earlier = shared.caller;
    shared.caller = this;
    try {
      return work();
    } finally {
      shared.caller = earlier;
    }
  }

  /** After it has been cut off, waits for the cleanup of the calls that are inside it, which Lambda would freeze. */
  async awaitInnerCalls(): Promise<void> {
    const { deadline } = this.cutoff;
    // These are on their way out already, and each of them keeps to Lambda's deadline by itself.
    await Promise.all(this.limited.map((call) => call.ended()));
    const later = deadline?.error ? this.#laterCalls() : [];
    if (!deadline || later.length === 0) return;
    // One margin at most, since a mock context's clock may stand still while unrelated calls share it.
    const limitMs = Math.min(deadline.msUntilGivingUp(), deadline.passesAtMs);
    await within(limitMs, Promise.all(later.map((call) => call.ended())));
  }

  /** Stops its clocks. */
  end(): void {
    this.cutoff.end();
    this.#shared?.running.delete(this);
    if (this.#batch) this.#batch.#records?.delete(this);
    this.hasEnded = true;
    for (const resolve of this.#onEnd) resolve();
  }

  /** Resolves once it has ended. */
  async ended(): Promise<void> {
    if (!this.hasEnded) await new Promise<void>((resolve) => this.#onEnd.push(resolve));
  }

  #limitedBy(outer: Call | undefined): Call {
    if (outer?.cutoff.limit) {
      this.cutoff.inherit(outer.cutoff.limit);
      outer.limited.push(this);
    }
    return this;
  }

  /** A function that calls itself has the same deadline in each call. So its first call waits for all that came later. */
  #laterCalls(): Call[] {
    const running = this.#shared?.running ?? [];
    for (const other of running) {
      if (other.options !== this.options) continue;
      if (other !== this) break;
      const all = [...running];
      return all.slice(all.indexOf(this) + 1);
    }
    return [];
  }
}

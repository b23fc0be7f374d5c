import { causesOf, interceptorError } from "../../engine/chain/errors.js";
import { internalsOf } from "../../engine/chain/internals.js";
import type { Invocation } from "../../engine/chain/invocation.js";
import type { Link } from "../../engine/chain/plan.js";
import { connectionClosed, hasClientLeft } from "../../engine/outcome/disconnection.js";
import type { Transaction } from "../../engine/outcome/open-transactions.js";
import { transactionsSlot } from "../../engine/outcome/open-transactions.js";
import { verdictOf } from "../../engine/outcome/verdict.js";
import { type LimitedClock, limitedClockOf } from "../../engine/wrapping/limited-clock.js";
import { ignore } from "../../utils/awaitable.js";
import { holdCutoff } from "./hold-cutoff.js";
import { deferred, watched } from "./promises.js";

const misuse = (problem: string) => interceptorError("transaction", problem);
const neverRan = () => misuse("never called run(), or did not wait for the code that calls it");
const notAwaited = () => misuse("did not wait for run(): return its promise from every callback on the way");

/** SQL's class for such failures, a server that shuts down, a socket's own errors, and what pg says when the socket closes. */
const isConnectionFailure = (error: unknown): boolean =>
  /^(08...|57P..|ECONNRESET|EPIPE|ETIMEDOUT)$/.test(Object(error).code) ||
  /^Connection terminated/.test(Object(error).message);

/**
 * Where a transaction stands. It goes down this list, and leaves out what does not happen:
 * `open` has been called, `run` has been called, the rest of the chain is running, and the commit is under way. Then it has ended.
 */
type Phase = "opening" | "run called" | "working" | "committing" | "committed" | "unknown" | "rolled back";

/** One invocation's transaction, between the user's `open` and the chain. */
export class TransactionRun implements Transaction {
  readonly link: Link;
  #phase: Phase = "opening";
  readonly #invocation: Invocation;
  readonly #proceed: () => Promise<unknown>;
  /** What `run` gives: it resolves for a commit, and rejects for a rollback. */
  readonly #decision = deferred<void>();
  /** Settles when the rest of the chain has ended, or when it is clear that it will never start. */
  readonly #rest = deferred<void>();
  /** What `open` gave. */
  #closed: Promise<unknown> = Promise.resolve();
  /** Why the transaction cannot be trusted: `open` has ended early, or has called `run` again. */
  #fault: { thrown: unknown } | undefined;

  constructor(invocation: Invocation, proceed: () => Promise<unknown>) {
    this.#invocation = invocation;
    this.link = internalsOf(invocation).currentLink as Link;
    this.#proceed = proceed;
  }

  get state(): Transaction["state"] {
    const phase = this.#phase;
    return phase === "committed" || phase === "unknown" || phase === "rolled back" ? phase : "open";
  }

  /** Calls the user's `open`, and settles as a `scope` must. It throws only if the rest of the chain never starts. */
  open(open: (run: (values?: object) => Promise<void>) => unknown): Promise<void> {
    this.#closed = (async () => open((values) => this.#run(values)))();
    this.#closed.then(
      () => this.#noteEnd(this.#phase === "opening" ? neverRan() : notAwaited()),
      (thrown) => this.#noteEnd(thrown),
    );
    return this.#rest.promise;
  }

  shouldCommit(): boolean {
    const invocation = this.#invocation;
    if (invocation.error) return false;
    if (this.#fault) throw this.#fault.thrown;
    if (!verdictOf(invocation).isSuccess) return false;
    // A client that has left cannot hear of the success.
    if (hasClientLeft(invocation)) throw connectionClosed();
    internalsOf(invocation).output?.check();
    return true;
  }

  holdCutoff(): (hasCommitted: boolean) => void {
    return holdCutoff(limitedClockOf(this.#invocation) as LimitedClock);
  }

  async commit(): Promise<void> {
    this.#phase = "committing";
    this.#decision.resolve();
    try {
      await this.#closed;
      if (this.#fault) throw this.#fault.thrown;
      this.#phase = "committed";
    } catch (thrown) {
      this.#phase = causesOf(thrown).some(isConnectionFailure) ? "unknown" : "rolled back";
      throw thrown;
    }
  }

  async rollBack(): Promise<void> {
    // The chain has the error of a commit that failed or never answered, and only the database can end that one.
    if (this.#phase !== "working") return;
    this.#phase = "rolled back";
    const reason =
      this.#invocation.error ?? new Error("The request did not succeed, so its transaction is rolled back");
    this.#decision.reject(reason);
    const isReason = (thrown: unknown) => thrown === reason || Object(thrown).cause === reason;
    await this.#closed.catch((thrown) => {
      if (!isReason(thrown)) throw thrown;
    });
    if (this.#fault && !isReason(this.#fault.thrown)) throw this.#fault.thrown;
  }

  #run(values: object | undefined): Promise<void> {
    if (this.#phase !== "opening") {
      this.#fault ??= { thrown: misuse("called run() twice: the handler cannot run again, so turn retries off") };
    }
    if (this.#fault) return watched(Promise.reject(this.#fault.thrown), ignore);
    this.#phase = "run called";
    // The handler starts only once `run` is waited for. Otherwise it would write after the driver had already committed.
    const awaited = deferred<void>();
    // This callback has the async context in which `run` was called, wherever its promise is awaited.
    awaited.promise.then(() => this.#startRest(values)).catch(this.#decision.reject);
    return watched(this.#decision.promise, awaited.resolve);
  }

  #startRest(values: object | undefined): void {
    const invocation = this.#invocation;
    if (this.#fault) throw this.#fault.thrown;
    internalsOf(invocation).clock?.throwIfPassed();
    invocation.provide(values ?? {});
    transactionsSlot.set(invocation, [...(transactionsSlot.get(invocation) ?? []), this]);
    this.#phase = "working";
    this.#rest.resolve(this.#proceed().then(ignore, ignore));
  }

  /** `open` has ended. Before the chain has decided, that is a fault. */
  #noteEnd(thrown: unknown): void {
    if (this.#phase !== "opening" && this.#phase !== "run called" && this.#phase !== "working") return;
    this.#fault ??= { thrown };
    if (this.#phase !== "working") this.#rest.reject(this.#fault.thrown);
  }
}

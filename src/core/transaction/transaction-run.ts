import { interceptorError } from "../../engine/chain/errors.js";
import { type Internals, internalsOf, type Transaction } from "../../engine/chain/internals.js";
import type { Invocation } from "../../engine/chain/invocation.js";
import type { Link } from "../../engine/chain/plan.js";
import { connectionClosed, hasClientLeft } from "../../engine/outcome/disconnection.js";
import { verdictOf } from "../../engine/outcome/verdict.js";
import { ignore } from "../../utils/awaitable.js";

const misuse = (problem: string) => interceptorError("transaction", problem);
const neverRan = () => misuse("never called run(), or did not wait for the code that calls it");
const notAwaited = () => misuse("did not wait for run(): return its promise from every callback on the way");

/** A promise with its `resolve` and `reject`. Its rejection is never an unhandled one. */
function deferred<Value>() {
  let resolve: (value: Value) => void = ignore;
  let reject: (error: unknown) => void = ignore;
  const promise = new Promise<Value>((onValue, onError) => {
    resolve = onValue;
    reject = onError;
  });
  promise.catch(ignore);
  return { promise, resolve, reject };
}

/** A promise that tells when somebody starts to wait for it. `await` calls the `then` of a subclass. */
class WatchedPromise<Value> extends Promise<Value> {
  onWait = ignore;

  // biome-ignore lint/suspicious/noThenProperty: it is a promise
  override then<Next = Value, Recovered = never>(
    onValue?: ((value: Value) => Next | PromiseLike<Next>) | null,
    onError?: ((error: unknown) => Recovered | PromiseLike<Recovered>) | null,
  ): Promise<Next | Recovered> {
    this.onWait();
    return super.then(onValue, onError);
  }
}

/** One invocation's transaction, between the user's `open` and the chain. */
export class TransactionRun implements Transaction {
  readonly link: Link;
  state: Transaction["state"] = "open";
  readonly #invocation: Invocation;
  readonly #internals: Internals;
  readonly #proceed: () => Promise<unknown>;
  /** What `run` gives: it resolves for a commit, and rejects for a rollback. */
  readonly #verdict = deferred<void>();
  #wasRunCalled = false;
  /** What `open` gave. */
  #closed: Promise<unknown> = Promise.resolve();
  /** The rest of the chain. */
  #rest: Promise<unknown> | undefined;
  /** Why the transaction cannot be trusted: `open` has ended early, or has called `run` again. */
  #fault: { thrown: unknown } | undefined;
  #decision: "commit" | "roll back" | undefined;

  constructor(invocation: Invocation, proceed: () => Promise<unknown>) {
    this.#invocation = invocation;
    this.#internals = internalsOf(invocation);
    this.link = this.#internals.currentLink as Link;
    this.#proceed = proceed;
  }

  /** Calls the user's `open`, and settles as a `scope` must. It throws only if the rest of the chain never starts. */
  async open(open: (run: (values?: object) => Promise<void>) => unknown): Promise<void> {
    const started = deferred<void>();
    this.#closed = (async () => open((values) => this.#run(values, started.resolve)))();
    const closedEarly = this.#closed.then(
      () => this.#noteEarlyEnd(this.#wasRunCalled ? notAwaited() : neverRan()),
      (thrown) => this.#noteEarlyEnd(thrown),
    );
    await Promise.race([started.promise, closedEarly]);
    if (!this.#rest) throw this.#fault?.thrown;
    await this.#rest.catch(ignore);
  }

  shouldCommit(): boolean {
    const invocation = this.#invocation;
    if (invocation.error) return false;
    if (this.#fault) throw this.#fault.thrown;
    if (!verdictOf(invocation).isSuccess) return false;
    // A client that has left cannot hear of the success.
    if (hasClientLeft(invocation)) throw connectionClosed();
    this.#internals.output?.check();
    return true;
  }

  async commit(): Promise<void> {
    this.#decision = "commit";
    this.#verdict.resolve();
    try {
      await this.#closed;
      if (this.#fault) throw this.#fault.thrown;
      this.state = "committed";
    } catch (thrown) {
      this.state = "rolled back";
      throw thrown;
    }
  }

  async rollBack(): Promise<void> {
    // The chain has the error of a commit that failed, and the database has rolled back by itself.
    if (this.#decision === "commit") return;
    this.state = "rolled back";
    this.#decision = "roll back";
    const reason =
      this.#invocation.error ?? new Error("The request did not succeed, so its transaction is rolled back");
    this.#verdict.reject(reason);
    const isReason = (thrown: unknown) => thrown === reason || Object(thrown).cause === reason;
    await this.#closed.catch((thrown) => {
      if (!isReason(thrown)) throw thrown;
    });
    if (this.#fault && !isReason(this.#fault.thrown)) throw this.#fault.thrown;
  }

  #run(values: object | undefined, onStart: () => void): Promise<void> {
    if (this.#wasRunCalled) {
      this.#fault ??= { thrown: misuse("called run() twice: the handler cannot run again, so turn retries off") };
    }
    if (this.#fault) return this.#watched(Promise.reject(this.#fault.thrown), ignore);
    this.#wasRunCalled = true;
    // The handler starts only once `run` is waited for. Otherwise it would write after the driver had already committed.
    const awaited = deferred<void>();
    // This callback has the async context in which `run` was called, wherever its promise is awaited.
    awaited.promise.then(() => this.#startRest(values)).then(onStart, this.#verdict.reject);
    return this.#watched(this.#verdict.promise, awaited.resolve);
  }

  #startRest(values: object | undefined): void {
    if (this.#fault) throw this.#fault.thrown;
    this.#internals.clock?.throwIfPassed();
    this.#invocation.provide(values ?? {});
    this.#internals.transactions = [...(this.#internals.transactions ?? []), this];
    this.#rest = this.#proceed();
  }

  #watched(promise: Promise<void>, onWait: () => void): Promise<void> {
    const watched = new WatchedPromise<void>((resolve, reject) => promise.then(resolve, reject));
    watched.catch(ignore);
    watched.onWait = onWait;
    return watched;
  }

  #noteEarlyEnd(thrown: unknown): void {
    if (!this.#decision) this.#fault ??= { thrown };
  }
}

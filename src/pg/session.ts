import { ignore } from "../utils/awaitable.js";
import { within } from "../utils/within.js";
import { cancelQuery } from "./cancel-query.js";
import type { PgClient } from "./pg-types.js";
import { type QueryGate, queryThrough } from "./query-forms.js";

/** The handler may query while it is "working", and the code that begins and commits in the phase on either side. */
type Phase = "beginning" | "working" | "committing" | "over";

/** How long a rollback, or a cursor that is being closed, may take. */
const patienceMs = 1000;

/** A statement that would end the transaction. A rollback to a savepoint does not. */
const ending = /^\s*(commit|end|abort|rollback(?!(\s+(work|transaction))?\s+to\b))\b/i;

/** Postgres's own word for each statement that it has run, such as `COMMIT`. */
const commandsIn = (result: unknown): unknown[] => [result].flat().map((each) => Object(each).command);

/** One connection, for the time of one transaction. It sees every query, and so knows whether all of them are committed. */
export class Session<Client extends PgClient> implements QueryGate {
  /** What users get in place of the connection. It is ours to release, so their `release` does nothing. */
  readonly client: Client;
  /** Whether the connection has failed, as opposed to a query. */
  isLost = false;
  /** The first thing that has gone wrong, and that no savepoint has undone. */
  failure: unknown;
  readonly #connection: Client & { query(...parameters: unknown[]): unknown };
  readonly #queries = new Set<Promise<unknown>>();
  readonly #cursors = new Set<Promise<unknown>>();
  #phase: Phase = "beginning";
  #hasBegun = false;
  #isCommitted = false;
  #released: Promise<void> | undefined;

  constructor(connection: Client) {
    this.#connection = connection as never;
    // Without a listener, the loss of a connection would end the process.
    connection.on("error", this.#onLost);
    const own: Record<PropertyKey, unknown> = { query: queryThrough(this), release: ignore };
    this.client = new Proxy(connection, {
      get: (target, name) => (Object.hasOwn(own, name) ? own[name] : Reflect.get(target, name)),
    });
  }

  /** Lets the handler query. */
  startWork(): void {
    if (this.#phase !== "beginning") return;
    if (!this.#hasBegun)
      throw new TypeError("pgTransaction: run() was called outside a transaction, so begin one first");
    this.#phase = "working";
  }

  /** Ends the handler's turn, and waits for what it has left running. It throws if there is nothing sound to commit. */
  async prepareToCommit(): Promise<void> {
    this.#phase = "over";
    if (this.#cursors.size > 0 && !(await within(patienceMs, Promise.allSettled(this.#cursors)))) {
      throw new Error(
        "pgTransaction: a cursor is still open. Close it, or read it to its end, before the handler returns",
      );
    }
    await Promise.allSettled(this.#queries);
    // Newer versions of pg tell the server's state, which also shows a rollback that was hidden among other statements.
    if (Object(this.#connection).getTransactionStatus?.() === "I" && !this.failure) this.#blameHandler();
    if (this.failure) {
      throw new Error("pgTransaction: a query has failed, so the transaction is rolled back", { cause: this.failure });
    }
    this.#phase = "committing";
  }

  /** Refuses every further query. */
  stop(): void {
    this.#phase = "over";
  }

  /** Throws unless Postgres has said that it committed. */
  assertCommitted(): void {
    if (!this.#isCommitted) throw this.failure ?? new Error("pgTransaction: the transaction was not committed");
  }

  /** Rolls back what is not committed, and gives the connection back. One that is not known to be idle is closed instead. */
  release(): Promise<void> {
    this.stop();
    this.#released ??= this.#rollBackAndRelease();
    return this.#released;
  }

  send(config: unknown, values: unknown): Promise<unknown> {
    const sendNow = async () => {
      if (this.#phase === "over") throw this.#refusal();
      if (this.#phase === "working" && ending.test(Object(config).text ?? config)) throw this.#blameHandler();
      return this.#connection.query(config, values);
    };
    // Any of these may be the commit, and what pg had queued behind that would run outside the transaction.
    const result = this.#phase === "committing" ? Promise.allSettled(this.#queries).then(sendNow) : sendNow();
    this.#track(this.#queries, result);
    return result;
  }

  submit(parameters: unknown[], ended: Promise<unknown>): unknown {
    if (this.#phase === "over" || this.#phase === "committing") throw this.#refusal();
    const query = this.#connection.query(...parameters);
    this.#track(this.#cursors, ended);
    return query;
  }

  /** The handler has ended the transaction, or has tried to. */
  #blameHandler(): unknown {
    this.failure = new Error(
      "pgTransaction: the handler must not end its transaction. For a part that may fail, use a savepoint",
    );
    this.stop();
    return this.failure;
  }

  #refusal(): Error {
    return new Error("pgTransaction: this query came after its transaction had ended, so it was not sent", {
      cause: this.failure,
    });
  }

  #track(running: Set<Promise<unknown>>, result: Promise<unknown>): void {
    // A refusal is no failure of the transaction's, and must not end the process if nobody waits for it.
    if (this.#phase === "over") {
      result.catch(ignore);
      return;
    }
    running.add(result);
    result.then(
      (rows) => {
        running.delete(result);
        this.#noteResult(commandsIn(rows));
      },
      (error) => {
        running.delete(result);
        this.#noteFailure(error);
      },
    );
  }

  #noteResult(commands: unknown[]): void {
    const has = (command: string) => commands.includes(command);
    if (has("BEGIN") || has("START")) this.#hasBegun = true;
    if (this.#phase === "committing") {
      // Postgres answers a commit with ROLLBACK if the transaction had failed.
      this.#isCommitted = has("COMMIT");
      if (has("COMMIT") || has("ROLLBACK")) this.stop();
    } else if (has("COMMIT")) {
      this.#blameHandler();
    } else if (has("ROLLBACK") && !this.isLost) {
      this.failure = undefined;
    }
  }

  #noteFailure(error: unknown): void {
    if (!this.#isCommitted) this.failure ??= error;
    if (this.#phase === "committing") this.stop();
  }

  readonly #onLost = (error: Error): void => {
    this.isLost = true;
    this.#noteFailure(error);
  };

  async #rollBackAndRelease(): Promise<void> {
    const connection = this.#connection;
    const isBusy = !this.#isCommitted && this.#queries.size + this.#cursors.size > 0;
    if (!this.#isCommitted && !isBusy && !this.isLost) {
      const rollingBack = (async () => connection.query("rollback"))();
      this.isLost = !(await within(patienceMs, rollingBack).catch(() => false));
    }
    const mustClose = isBusy || this.isLost;
    // A connection that is being closed may still report an error.
    if (!mustClose) connection.off("error", this.#onLost);
    connection.release(mustClose);
    if (isBusy) await cancelQuery(connection);
  }
}

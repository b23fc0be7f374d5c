import { ignore } from "../utils/awaitable.js";
import { within } from "../utils/within.js";
import { type Connection, isFatal } from "./connection.js";
import type { PgClient, Query } from "./pg-types.js";
import { type QueryGate, queryThrough } from "./query-forms.js";

/**
 * A session goes down this list, and ends in one of the last three. Only the answer to the commit decides which, and never
 * the loss of the connection, which may be noticed before that answer or after it.
 *
 * | State      | Who may query | It moves on when                                |
 * |------------|---------------|-------------------------------------------------|
 * | connected  | `open`        | Postgres answers BEGIN                          |
 * | begun      | `open`        | `open` calls `run`                              |
 * | working    | the handler   | the chain has decided                           |
 * | finishing  | `pgStore`     | the handler's queries and the last writes are done |
 * | committing | `open`        | the commit is answered, or fails                |
 */
type State = "connected" | "begun" | "working" | "finishing" | "committing" | "committed" | "in doubt" | "abandoned";

const endStates: readonly State[] = ["committed", "in doubt", "abandoned"];

/** How long a rollback, or a cursor that is being closed, may take. */
const patienceMs = 1000;

/** A statement that would end the transaction, after any comments. A rollback to a savepoint does not. */
const ending =
  /^(?:\s|--[^\n]*\n|\/\*(?:[^*]|\*(?!\/))*\*\/)*(commit|end|abort|rollback(?!(\s+(work|transaction))?\s+to\b))\b/i;
const toSavepoint = /\brollback(\s+(work|transaction))?\s+to\b/gi;

const textOf = (config: unknown): string => String(Object(config).text ?? config);

/** Postgres's own word for each statement that it has run, such as `COMMIT`. */
const commandsIn = (result: unknown): unknown[] => [result].flat().map((each) => Object(each).command);

/** Whether Postgres itself has refused a statement, and goes on. */
const isRefusal = (error: unknown): boolean => /^\d[\dA-Z]{4}$|^P0/.test(Object(error).code) && !isFatal(error);

/** One connection, for the time of one transaction. It sees every query, and so knows whether all of them are committed. */
export class Session implements QueryGate {
  /** What users get in place of the connection. It is ours to release, so their `release` does nothing. */
  readonly client: PgClient;
  readonly #connection: Connection;
  #state: State = "connected";
  /** The first thing that has gone wrong, and that no savepoint has undone. */
  #failure: unknown;
  /** Settles when the latest cursor has ended. */
  #cursor: Promise<unknown> | undefined;

  constructor(connection: Connection) {
    this.#connection = connection;
    const own: Record<PropertyKey, unknown> = { query: queryThrough(this), release: ignore };
    this.client = new Proxy(connection.client, {
      get: (target, name) => (Object.hasOwn(own, name) ? own[name] : Reflect.get(target, name)),
    });
  }

  /** Whether Postgres has said that it committed. */
  get isCommitted(): boolean {
    return this.#state === "committed";
  }

  /** Why the transaction has not committed, if the session knows. */
  get failure(): unknown {
    return this.#failure ?? this.#connection.loss;
  }

  /** Lets the handler query. */
  startWork(): void {
    if (this.#state === "connected")
      throw new TypeError("pgTransaction: run() was called outside a transaction, so begin one first");
    if (this.#state === "begun") this.#state = "working";
  }

  /** Ends the handler's turn, waits for what it has left running, and then runs `writeLast`. It throws if there is nothing sound to commit. */
  async prepareToCommit(writeLast: (query: Query) => Promise<void>): Promise<void> {
    if (this.#state === "working") this.#state = "finishing";
    if (this.#cursor && !(await within(patienceMs, this.#cursor))) {
      throw new Error(
        "pgTransaction: a cursor is still open. Close it, or read it to its end, before the handler returns",
      );
    }
    await this.#connection.drained;
    // Newer versions of pg tell the server's state, which also shows an ending that nothing else has given away.
    if (Object(this.#connection.client).getTransactionStatus?.() === "I" && !this.failure) this.#blameHandler();
    if (this.failure) {
      throw new Error("pgTransaction: a query has failed, so the transaction is rolled back", { cause: this.failure });
    }
    await writeLast((text, values) => this.#sendInTurn(text, values) as ReturnType<Query>);
    if (this.#state !== "finishing") throw this.#refusal();
    this.#state = "committing";
  }

  /** Refuses every further query. */
  abandon(): void {
    if (!endStates.includes(this.#state)) this.#state = "abandoned";
  }

  /** Rolls back what is not committed. A connection that is busy or lost is left as it is, since it is going to be closed. */
  async rollBack(): Promise<void> {
    this.abandon();
    const connection = this.#connection;
    if (this.isCommitted || !connection.isUsable) return;
    const rollingBack = connection.inTurn(async () => connection.client.query("rollback"));
    await within(patienceMs, rollingBack).catch((error) => {
      connection.loss ??= error;
    });
  }

  send(config: unknown, values: unknown): Promise<unknown> {
    if (this.#state === "working" && ending.test(textOf(config))) return handled(Promise.reject(this.#blameHandler()));
    if (this.#state === "finishing" || endStates.includes(this.#state)) return handled(Promise.reject(this.#refusal()));
    return this.#sendInTurn(config, values);
  }

  submit(parameters: unknown[], ended: Promise<unknown>): void {
    if (!["connected", "begun", "working"].includes(this.#state)) throw this.#refusal();
    const connection = this.#connection;
    const result = connection.inTurn(async () => {
      if (endStates.includes(this.#state))
        Object(parameters[0]).handleError(this.#refusal(), Object(connection.client).connection);
      else connection.client.query(...parameters);
      await ended.catch((error) => Promise.reject(this.#noteFailure("", error)));
    });
    this.#cursor = result.catch(ignore);
  }

  #sendInTurn(config: unknown, values: unknown): Promise<unknown> {
    const connection = this.#connection;
    const text = textOf(config);
    // The state is read and changed within the turn, so that no query follows the end of the transaction.
    return connection.inTurn(async () => {
      if (endStates.includes(this.#state)) throw this.#refusal();
      if (connection.loss) throw connection.loss;
      try {
        const result = await connection.client.query(config, values);
        this.#noteResult(text, commandsIn(result));
        return result;
      } catch (error) {
        throw this.#noteFailure(text, error);
      }
    });
  }

  #noteResult(text: string, commands: unknown[]): void {
    const rollbacks = commands.filter((command) => command === "ROLLBACK").length;
    if (this.#state === "connected") {
      if (commands.includes("BEGIN") || commands.includes("START")) this.#state = "begun";
    } else if (this.#state === "committing") {
      if (commands.includes("COMMIT")) this.#state = "committed";
      // Postgres answers a commit with ROLLBACK if the transaction had failed.
      else if (rollbacks > 0) this.#state = "abandoned";
    } else if (commands.includes("COMMIT") || (rollbacks > 0 && rollbacks > (text.match(toSavepoint)?.length ?? 0))) {
      this.#blameHandler();
    } else if (rollbacks > 0) {
      this.#failure = undefined;
    }
  }

  /** Gives the error for whoever sent the query. */
  #noteFailure(text: string, error: unknown): unknown {
    if (this.#state === "committing" && ending.test(text) && !isRefusal(error)) {
      const message = "pgTransaction: the commit was not answered, so it may or may not have succeeded";
      // SQL's own code for that.
      this.#failure = Object.assign(new Error(message, { cause: error }), { code: "08007" });
      this.#state = "in doubt";
      return error;
    }
    // Postgres says only that the transaction is aborted, and the error that did it may have been caught.
    if (Object(error).code === "25P02") Object(error).cause ??= this.#failure;
    this.#failure ??= error;
    if (this.#state === "committing") this.#state = "abandoned";
    return error;
  }

  /** The handler has ended the transaction, or has tried to. */
  #blameHandler(): unknown {
    this.#failure = new Error(
      "pgTransaction: the handler must not end its transaction. For a part that may fail, use a savepoint",
    );
    this.abandon();
    return this.#failure;
  }

  #refusal(): Error {
    return new Error("pgTransaction: this query came after its transaction had ended, so it was not sent", {
      cause: this.failure,
    });
  }
}

/** A refusal must not end the process if nobody waits for it. */
function handled(refusal: Promise<never>): Promise<never> {
  refusal.catch(ignore);
  return refusal;
}

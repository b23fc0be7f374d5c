import { ignore } from "../utils/awaitable.js";
import { within } from "../utils/within.js";
import { cancelQuery } from "./cancel-query.js";
import type { PgClient } from "./pg-types.js";

/** How long a connection that has been idle may take for its first answer. After that it is taken to have died in silence. */
const firstAnswerMs = 1000;

/** How long a cancel may hold up an answer that is already late. It goes on in the background after that. */
const cancelMs = 50;

/** Whether Postgres, or a pooler, has said that it ends the connection. */
export const isFatal = (error: unknown): boolean => /^(08|57P)/.test(Object(error).code);

/** pg's `query_timeout` rejects a query and tells the server nothing. */
const isGivenUp = (error: unknown): boolean => !Object(error).severity && /timeout/i.test(Object(error).message);

/** Closes a connection without waiting for a peer that may be gone. The pool hands out no other until it has closed. */
export function discard(client: PgClient): void {
  client.release(true);
  Object(client).connection?.stream?.destroy?.();
}

/** A connection that has been taken from a pool. It runs one query at a time, and goes back only if it is known to be idle. */
export class Connection {
  readonly client: PgClient & { query(...parameters: unknown[]): unknown };
  /** Set once the connection has failed, as opposed to a query. */
  loss: unknown;
  /** Whether it had been idle, and has not answered since. */
  #isUnproven: boolean;
  /** How many queries are running or waiting for their turn. */
  #queries = 0;
  /** Settles when the last of those has. It never rejects. */
  #lastTurn: Promise<unknown> = Promise.resolve();
  /** Whether the server may still be running a query that we no longer wait for. */
  #hasGivenUp = false;
  #released: Promise<void> | undefined;

  constructor(client: PgClient, wasIdle: boolean) {
    this.client = client as never;
    this.#isUnproven = wasIdle;
    client.on("error", this.#onLost);
  }

  /** Whether it is still ours, and ready for a query. */
  get isUsable(): boolean {
    return !this.#released && !this.#isBusy && !this.loss;
  }

  /** Whether the server may be running a query. */
  get #isBusy(): boolean {
    return this.#queries > 0 || this.#hasGivenUp;
  }

  /** Whether it had been idle, and has left its first query unanswered. */
  get isSilent(): boolean {
    return this.#isUnproven && this.#isBusy;
  }

  /** Settles once every query so far has. */
  get drained(): Promise<unknown> {
    return this.#lastTurn;
  }

  /** Calls `send`, which sends one query, when all earlier ones have ended. pg 9 no longer queues them. */
  inTurn<Result>(send: () => Promise<Result>): Promise<Result> {
    const isFirst = this.#queries++ === 0 && !this.#released;
    // After a release the client may be another's or about to be closed, so a query that is left waits for that.
    const result = isFirst ? this.#run(send) : this.#lastTurn.then(() => this.#released).then(() => this.#run(send));
    this.#lastTurn = result.catch(ignore);
    return result;
  }

  /** Gives the connection back. If a query may be running, that is cancelled and the connection is closed. */
  async release(): Promise<void> {
    this.#released ??= this.#giveBack();
    await within(cancelMs, this.#released);
  }

  async #run<Result>(send: () => Promise<Result>): Promise<Result> {
    try {
      const pending = send();
      if (this.#isUnproven && !(await within(firstAnswerMs, pending.catch(ignore)))) {
        this.#hasGivenUp = true;
        this.loss ??= new Error(`An idle connection to Postgres did not answer within ${firstAnswerMs} ms`);
        throw this.loss;
      }
      this.#isUnproven = false;
      return await pending;
    } catch (error) {
      if (isFatal(error)) this.loss ??= error;
      if (isGivenUp(error)) this.#hasGivenUp = true;
      throw error;
    } finally {
      this.#queries--;
    }
  }

  readonly #onLost = (error: Error): void => {
    this.loss ??= error;
  };

  async #giveBack(): Promise<void> {
    const { client } = this;
    if (this.#isBusy) {
      // PgBouncer knows the key for a cancel only while this connection is open.
      if (!this.isSilent) await cancelQuery(client);
      discard(client);
    } else if (this.loss) {
      discard(client);
    } else {
      client.off("error", this.#onLost);
      client.release(false);
    }
  }
}

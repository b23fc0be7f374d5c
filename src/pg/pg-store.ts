import { internalsOf } from "../engine/chain/internals.js";
import type { Invocation } from "../engine/chain/invocation.js";
import {
  type CallStore,
  forCall,
  type IdempotencyRecord,
  type IdempotencyStore,
  type JoiningStore,
} from "../idempotency/store.js";
import { checkOptions, matching } from "../utils/options.js";
import { addCall, type JoiningTable, type StoreCall } from "./joint.js";
import type { PgPool, Query } from "./pg-types.js";
import { adoptPool, untilAborted, withConnection } from "./pool.js";
import { StoreTable } from "./store-table.js";

/** Options for `pgStore`. */
export interface PgStoreOptions {
  /** The table's name, with or without its schema. Default `idempotency`. */
  table?: string | undefined;
}

const unjoined =
  "pgStore: a call has committed a pgTransaction without its answer, so a retry may repeat that work. Give both the same pool, and list the transaction beside idempotent() or around it.";

/** Sends each statement by itself, outside any transaction. */
const alone =
  (pool: PgPool, signal: AbortSignal | undefined): Query =>
  (text, values) =>
    withConnection(pool, signal, (connection) =>
      untilAborted(
        signal,
        connection.inTurn(async () => connection.client.query(text, values) as ReturnType<Query>),
      ),
    );

/** What the calls of one `pgStore` share. */
class SharedTable implements JoiningTable {
  readonly pool: PgPool;
  readonly sql: StoreTable;
  /** The keys that this process holds, so that a duplicate need not wait for the connection that the first is using. */
  readonly running = new Map<string, IdempotencyRecord>();
  #hasWarned = false;

  constructor(pool: PgPool, name: string) {
    this.pool = pool;
    this.sql = new StoreTable(name);
  }

  async finish(query: Query, records: [string, IdempotencyRecord][]): Promise<void> {
    if (!(await this.sql.complete(query, records))) {
      throw new Error("pgStore: the hold ended, and another call has taken the key");
    }
  }

  warnOfUnjoined(): void {
    if (!this.#hasWarned) console.warn(unjoined);
    this.#hasWarned = true;
  }
}

/** The store as one call uses it. Its answer is written by the transaction that it has joined, if there is one. */
function storeForCall(table: SharedTable, invocation: Invocation, key: string, held: StoreCall["finished"]): CallStore {
  const { pool, sql, running } = table;
  let isFreed = false;
  const call: StoreCall = { table, key, finished: () => (isFreed ? undefined : held()) };
  addCall(invocation, call);
  const isClaimedInTransaction = call.joint !== undefined;
  // An open transaction may have the pool's last connection, so the call goes through that.
  const via = (signal: AbortSignal | undefined) => call.joint?.query ?? alone(pool, signal);

  return {
    isJoined: () => call.joint !== undefined,
    async claim(_key, record, now, signal) {
      const here = running.get(key);
      if (here && here.expiresAt > now) return here;
      const found = await sql.claim(via(signal), key, record, now);
      const { clock } = internalsOf(invocation);
      if (!found && !isClaimedInTransaction && clock && !clock.hasEnded) {
        running.set(key, record);
        clock.onEnd(() => running.get(key) === record && running.delete(key));
      }
      return found;
    },
    complete: async (_key, record, signal) => call.joint?.hasWritten || sql.complete(via(signal), [[key, record]]),
    async release(_key, owner, signal) {
      // A claim in a transaction goes with its rollback. If that commits after all, so does what the handler had done.
      const goesWithTransaction = !call.joint?.query || invocation.stoppedBy === undefined;
      if (isClaimedInTransaction && goesWithTransaction) return;
      isFreed = true;
      // A commit that seems to have failed may have succeeded, so only a hold is deleted, and never an answer.
      await sql.release(via(signal), key, owner, ["in-progress"]);
    },
  };
}

/**
 * Keeps idempotency records in Postgres. With a `pgTransaction` on the same pool, in the same list or around it, the answer
 * commits with the work, so a retry never repeats what has been committed.
 *
 * @example
 * api.route("POST /orders", [jsonBody(Order), idempotent({ store: pgStore(pool), key }), pgTransaction(pool)], placeOrder);
 */
export function pgStore(pool: PgPool, options: PgStoreOptions = {}): IdempotencyStore {
  adoptPool("pgStore", pool);
  checkOptions("pgStore", options, {
    table: matching(/^[\w-]+(\.[\w-]+)?$/, "a table's name, with or without its schema"),
  });
  const table = new SharedTable(pool, options.table ?? "idempotency");
  const { sql } = table;
  const store: JoiningStore = {
    claim: (key, record, now, signal) => sql.claim(alone(pool, signal), key, record, now),
    complete: (key, record, signal) => sql.complete(alone(pool, signal), [[key, record]]),
    release: (key, owner, signal) => sql.release(alone(pool, signal), key, owner, ["in-progress", "completed"]),
    [forCall]: (invocation, key, finished) => storeForCall(table, invocation, key, finished),
  };
  return store;
}

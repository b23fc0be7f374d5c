// The SQL of `pgStore`. Each statement is safe to send twice.
import type { IdempotencyRecord } from "../idempotency/store.js";
import type { Query } from "./pg-types.js";

/** The latest time that both a `Date` and Postgres can hold. */
const maxEpochMs = 8.64e15;

/** How many records one statement writes. */
const recordsPerStatement = 200;

/** A lock that was not given in time, a row that is newer than the transaction's snapshot, and a deadlock. */
const contentionCodes = ["55P03", "40001", "40P01"];

const timeOf = (parameter: string) => `to_timestamp(${parameter} / 1000)`;

/**
 * Runs a write that gives up after 100 ms of waiting for a lock, and counts its rows. A claim that is not yet committed cannot
 * be seen, but it can be waited for. That takes no lock for each key, of which Postgres has only a few thousand.
 */
const withoutWaiting = (write: string) => `
  with before as (select current_setting('lock_timeout') as timeout),
    hurried as (select set_config('lock_timeout', '100ms', true) from before),
    written as (${write} returning 1)
  select count::text, set_config('lock_timeout', timeout, true) from before, (select count(*) from written) as rows`;

/** A table of idempotency records. */
export class StoreTable {
  readonly #name: string;
  /** With its schema, as found at the first use, so that a later `search_path` changes nothing. */
  #fullName: string | undefined;

  constructor(name: string) {
    this.#name = name;
  }

  /** As `IdempotencyStore.claim`. A new key is claimed without a read, which under `serializable` would conflict with other keys. */
  async claim(
    query: Query,
    key: string,
    record: IdempotencyRecord,
    now: number,
  ): Promise<IdempotencyRecord | undefined> {
    const table = await this.#find(query);
    const row = [key, Math.min(record.expiresAt, maxEpochMs), JSON.stringify(record)];
    const insert = `insert into ${table} as old (id, expires_at, record)
      select $1::text, ${timeOf("$2::float8")}, $3::jsonb from hurried on conflict (id)`;
    const isWritten = async (write: string, values: unknown[]) =>
      (await query(withoutWaiting(write), values)).rows[0]?.count === "1";
    try {
      if (await isWritten(`${insert} do nothing`, row)) return undefined;
      const read = `select record::text from ${table} where id = $1 and expires_at > ${timeOf("$2::float8")}`;
      const [found] = (await query(read, [key, now])).rows;
      if (found) return JSON.parse(found.record as string);
      const replace = `${insert} do update set expires_at = excluded.expires_at, record = excluded.record
        where old.expires_at <= ${timeOf("$4::float8")}`;
      if (await isWritten(replace, [...row, now])) return undefined;
    } catch (error) {
      if (!contentionCodes.includes(Object(error).code)) throw this.#explained(error);
    }
    // Another call has the key, in a row that this one cannot see yet.
    return { ...record, status: "in-progress", owner: `not-${record.owner}` };
  }

  /** As `IdempotencyStore.complete`, for any number of keys. It gives whether it has written them all. */
  async complete(query: Query, records: readonly [string, IdempotencyRecord][]): Promise<boolean> {
    for (let start = 0; start < records.length; start += recordsPerStatement) {
      const part = records.slice(start, start + recordsPerStatement);
      const { rows } = await query(
        `insert into ${await this.#find(query)} as old (id, expires_at, record)
          select id, ${timeOf("ms")}, record from unnest($1::text[], $2::float8[], $3::jsonb[]) as given (id, ms, record)
          on conflict (id) do update set expires_at = excluded.expires_at, record = excluded.record
          where old.record->>'owner' = excluded.record->>'owner' returning 1`,
        [
          part.map(([key]) => key),
          part.map(([, { expiresAt }]) => Math.min(expiresAt, maxEpochMs)),
          part.map(([, record]) => JSON.stringify(record)),
        ],
      );
      if (rows.length < part.length) return false;
    }
    return true;
  }

  /** Deletes a key's record if it has this owner, and one of these statuses. */
  async release(query: Query, key: string, owner: string, statuses: IdempotencyRecord["status"][]): Promise<void> {
    const condition = "id = $1 and record->>'owner' = $2 and record->>'status' = any($3::text[])";
    await query(`delete from ${await this.#find(query)} where ${condition}`, [key, owner, statuses]);
  }

  /** The table may have been created with quotes around its name, or without. */
  async #find(query: Query): Promise<string> {
    if (this.#fullName) return this.#fullName;
    const { rows } = await query(
      `select format('%s.%I', relnamespace::regnamespace, relname) as name from pg_catalog.pg_class
        where oid = coalesce(to_regclass($1), to_regclass(lower($1)))`,
      [`"${this.#name.replace(".", '"."')}"`],
    );
    if (!rows[0]) throw this.#missing();
    this.#fullName = rows[0].name as string;
    return this.#fullName;
  }

  #explained(error: unknown): unknown {
    // No such table, no such column, or no primary key.
    if (!["42P01", "42703", "42P10"].includes(Object(error).code)) return error;
    this.#fullName = undefined;
    return this.#missing(error);
  }

  #missing(cause?: unknown): Error {
    const create = `create table ${this.#name} (id text primary key, expires_at timestamptz not null, record jsonb not null);`;
    return new Error(
      `pgStore: the table ${this.#name} is missing, or is not this one: ${create}`,
      cause ? { cause } : {},
    );
  }
}

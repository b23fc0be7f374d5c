// Where a `pgTransaction` and the calls of a `pgStore` meet, whichever of them comes first.
import { internalsOf } from "../engine/chain/internals.js";
import type { Invocation } from "../engine/chain/invocation.js";
import { type Slot, slot } from "../engine/chain/slot.js";
import type { IdempotencyRecord } from "../idempotency/store.js";
import type { Query } from "./pg-types.js";

/** What a transaction needs of a `pgStore`. */
export interface JoiningTable {
  readonly pool: object;
  /** Writes these records by their keys, and throws if another call has taken one of those. */
  finish(query: Query, records: [string, IdempotencyRecord][]): Promise<void>;
  warnOfUnjoined(): void;
}

/** One call that has a key in a `pgStore`. */
export interface StoreCall {
  readonly table: JoiningTable;
  readonly key: string;
  /** The record that says it is done, unless it does not hold the key. */
  finished(): IdempotencyRecord | undefined;
  /** The transaction that its answer commits with. */
  joint?: Joint;
}

/** One transaction's side. */
export interface Joint {
  readonly pool: object;
  /** Set while the handler may query. */
  query: Query | undefined;
  /** Whether the answers of its calls have been written into it. */
  hasWritten: boolean;
  /** All the calls that do their work in it, whether or not they could join it. */
  readonly calls: StoreCall[];
}

const jointsSlot = /* @__PURE__ */ slot<Joint[]>("pgJoints");
const callsSlot = /* @__PURE__ */ slot<StoreCall[]>("pgStoreCalls");

/** A slot's values in this chain and all around it, the latest first. */
function allAround<Value>(invocation: Invocation | undefined, values: Slot<Value[]>): Value[] {
  if (!invocation) return [];
  return [...(values.get(invocation)?.toReversed() ?? []), ...allAround(internalsOf(invocation).outer, values)];
}

/** Notes a call that is about to claim its key. It joins the nearest transaction that is open on its pool. */
export function addCall(invocation: Invocation, call: StoreCall): void {
  callsSlot.set(invocation, [...(callsSlot.get(invocation) ?? []), call]);
  for (const joint of allAround(invocation, jointsSlot).filter(({ query }) => query)) {
    joint.calls.push(call);
    if (joint.pool === call.table.pool) call.joint ??= joint;
  }
}

/** Notes a transaction that has begun. The calls of its own chain join it, if they are on its pool and have joined no other. */
export function addJoint(invocation: Invocation, pool: object, query: Query): Joint {
  const joint = { pool, query, hasWritten: false, calls: allAround(invocation, callsSlot) };
  jointsSlot.set(invocation, [...(jointsSlot.get(invocation) ?? []), joint]);
  for (const call of callsSlot.get(invocation) ?? []) if (call.table.pool === pool) call.joint ??= joint;
  return joint;
}

/** Writes the answers of the calls that have joined a transaction. It is the last thing before the commit. */
export async function writeAnswers(joint: Joint, query: Query): Promise<void> {
  const byTable = new Map<JoiningTable, [string, IdempotencyRecord][]>();
  for (const { table, key, finished } of joint.calls.filter((call) => call.joint === joint)) {
    const record = finished();
    if (!byTable.has(table)) byTable.set(table, []);
    if (record) byTable.get(table)?.push([key, record]);
  }
  for (const [table, records] of byTable) await table.finish(query, records);
  joint.hasWritten = true;
}

/** Warns of the calls whose work a transaction has committed without their answers. */
export function warnOfUnjoined(joint: Joint): void {
  for (const call of joint.calls) if (call.joint !== joint && call.finished()) call.table.warnOfUnjoined();
}

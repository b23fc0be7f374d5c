import { aPositiveCount, checkOptions } from "../support/options.js";
import type { IdempotencyRecord, IdempotencyStore } from "./store.js";

/** Options for `memoryStore`. */
export interface MemoryStoreOptions {
  /** Roughly how much memory it may take. Past that it forgets the oldest answers. Default 32 MiB. */
  maxBytes?: number;
}

const sizeOf = (record: IdempotencyRecord) => 512 + 2 * (record.result?.length ?? 0);

/**
 * A store for tests and local runs. It knows only its own process, so it does not protect a deployed function.
 *
 * @example
 * idempotent({ store: memoryStore(), key: ({ event }: Invocation<{ orderId: string }>) => event.orderId })
 */
export function memoryStore(options: MemoryStoreOptions = {}): IdempotencyStore {
  checkOptions("memoryStore", options, { maxBytes: aPositiveCount });
  const { maxBytes = 32 * 1024 * 1024 } = options;
  const records = new Map<string, IdempotencyRecord>();
  let bytes = 0;

  function remove(key: string): void {
    const record = records.get(key);
    if (record) bytes -= sizeOf(record);
    records.delete(key);
  }

  function write(key: string, record: IdempotencyRecord, now: number): void {
    remove(key);
    for (const [oldKey, old] of records) {
      if (bytes + sizeOf(record) <= maxBytes) break;
      // A live hold is never dropped: that would let a duplicate run beside the original.
      if (old.status === "completed" || old.expiresAt <= now) remove(oldKey);
    }
    if (record.status === "in-progress" && bytes + sizeOf(record) > maxBytes)
      throw new RangeError("memoryStore is full of calls in progress");
    const { result: _, ...bare } = record;
    const kept = bytes + sizeOf(record) > maxBytes ? bare : { ...record };
    records.set(key, kept);
    bytes += sizeOf(kept);
  }

  return {
    async claim(key, record, now) {
      const found = records.get(key);
      if (found && found.expiresAt > now) return { ...found };
      write(key, record, now);
      return undefined;
    },
    async complete(key, record) {
      const allowed = (records.get(key) ?? record).owner === record.owner;
      if (allowed) write(key, record, Date.now());
      return allowed;
    },
    async release(key, owner) {
      if (records.get(key)?.owner === owner) remove(key);
    },
  };
}

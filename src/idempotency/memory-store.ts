import { aPositiveCount, checkOptions } from "../utils/options.js";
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
  // A live hold is never dropped: that would let a duplicate run beside the original.
  const holds = new Map<string, IdempotencyRecord>();
  const answers = new Map<string, IdempotencyRecord>();
  // The iterator is kept between calls, since a new one would first have to skip every entry that has been deleted.
  const oldestAnswers = answers.keys();
  /** No hold ends before this. */
  let firstExpiry = Number.POSITIVE_INFINITY;
  let bytes = 0;

  const find = (key: string) => holds.get(key) ?? answers.get(key);
  const hasRoomFor = (record: IdempotencyRecord) => bytes + sizeOf(record) <= maxBytes;

  function remove(key: string): void {
    const record = find(key);
    if (record) bytes -= sizeOf(record);
    holds.delete(key);
    answers.delete(key);
  }

  function removeEndedHolds(now: number): void {
    firstExpiry = Number.POSITIVE_INFINITY;
    for (const [key, { expiresAt }] of holds) {
      if (expiresAt <= now) remove(key);
      else firstExpiry = Math.min(firstExpiry, expiresAt);
    }
  }

  function write(key: string, record: IdempotencyRecord, now: number): void {
    remove(key);
    if (!hasRoomFor(record) && firstExpiry <= now) removeEndedHolds(now);
    while (!hasRoomFor(record) && answers.size > 0) remove(oldestAnswers.next().value as string);

    const { result: _, ...withoutResult } = record;
    const kept = hasRoomFor(record) ? { ...record } : withoutResult;
    if (record.status === "in-progress") {
      if (!hasRoomFor(record)) throw new RangeError("memoryStore is full of calls in progress");
      holds.set(key, kept);
      firstExpiry = Math.min(firstExpiry, record.expiresAt);
    } else {
      answers.set(key, kept);
    }
    bytes += sizeOf(kept);
  }

  return {
    async claim(key, record, now) {
      const found = find(key);
      if (found && found.expiresAt > now) return { ...found };
      write(key, record, now);
      return undefined;
    },
    async complete(key, record) {
      const isAllowed = (find(key) ?? record).owner === record.owner;
      if (isAllowed) write(key, record, Date.now());
      return isAllowed;
    },
    async release(key, owner) {
      if (find(key)?.owner === owner) remove(key);
    },
  };
}

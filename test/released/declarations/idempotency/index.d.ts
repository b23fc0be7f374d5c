export { IdempotencyError } from "./idempotency-error.js";
export { type IdempotentOptions, idempotent } from "./idempotent.js";
export { type MemoryStoreOptions, memoryStore } from "./memory-store.js";
export type { IdempotencyRecord, IdempotencyStore } from "./store.js";

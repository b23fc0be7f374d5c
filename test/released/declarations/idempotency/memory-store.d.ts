import type { IdempotencyStore } from "./store.js";
export interface MemoryStoreOptions {
    maxBytes?: number;
}
export declare function memoryStore(options?: MemoryStoreOptions): IdempotencyStore;

export { type PgStoreOptions, pgStore } from "./pg-store.js";
export { pgTransaction } from "./pg-transaction.js";
export type { PgClient, PgPool } from "./pg-types.js";

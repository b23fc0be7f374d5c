/** The version of the record format that this code writes. */
export const formatVersion = 1;

/** What a store keeps for one key. It must come back exactly as it went in. */
export interface IdempotencyRecord {
  /** The format's version. */
  version: number;
  status: "in-progress" | "completed";
  /** Identifies the attempt that holds the key. */
  owner: string;
  /** In epoch milliseconds. From then on the record counts as absent. */
  expiresAt: number;
  /** A hash of what the key was first used for. */
  fingerprint?: string;
  /** The answer, in at most 380,000 bytes. A completed record has none if the answer could not be kept. */
  result?: string;
}

/** Where `idempotent` keeps its records. Each method must be atomic. `signal` fires when the call is given up. */
export interface IdempotencyStore {
  /** Writes the record if the key has none, or one with `expiresAt <= now`. Otherwise it gives the one that is there. */
  claim(
    key: string,
    record: IdempotencyRecord,
    now: number,
    signal?: AbortSignal,
  ): Promise<IdempotencyRecord | undefined>;
  /** Writes the record unless the key has one with another owner, and gives whether it did. */
  complete(key: string, record: IdempotencyRecord, signal?: AbortSignal): Promise<boolean>;
  /** Deletes the key's record if it has this owner. */
  release(key: string, owner: string, signal?: AbortSignal): Promise<void>;
}

import type { Invocation } from "../engine/chain/invocation.js";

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

/** A store as one call uses it. */
export interface CallStore extends IdempotencyStore {
  /** Whether the call's answer commits with its work. Then its hold can be freed even if nobody knows how that commit has ended. */
  isJoined?(): boolean;
}

/** A registered symbol, since one process can load several copies of the library. */
export const forCall: unique symbol = /* @__PURE__ */ Symbol.for("lambda-interceptors.storeForCall");

/** A store that can write an answer inside the call's transaction, as `pgStore` does. */
export interface JoiningStore extends IdempotencyStore {
  /** The store for one call. `finished` gives that call's completed record, if it has come to hold the key. */
  [forCall]?(invocation: Invocation, key: string, finished: () => IdempotencyRecord | undefined): CallStore;
}

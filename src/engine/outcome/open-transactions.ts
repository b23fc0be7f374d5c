import { internalsOf } from "../chain/internals.js";
import type { Invocation } from "../chain/invocation.js";
import type { Link } from "../chain/plan.js";
import { slot } from "../chain/slot.js";

/** A transaction that is ended once its chain knows its answer, and before that answer leaves. */
export interface Transaction {
  readonly link: Link;
  /** It stays open while its commit is awaited, and is unknown if the connection has failed during that. */
  readonly state: "open" | "committed" | "rolled back" | "unknown";
  /** Whether the chain's response is a success. It throws if that success cannot reach the caller. */
  shouldCommit(): boolean;
  /** Has the chains around it wait for the commit, until the function that it gives is called. Earlier releases lack it. */
  holdCutoff?(): (hasCommitted: boolean) => void;
  commit(): Promise<unknown>;
  /** Rejects only if the rollback itself fails. */
  rollBack(): Promise<unknown>;
}

/** A chain's transactions, outermost first. */
export const transactionsSlot = /* @__PURE__ */ slot<Transaction[]>("transactions");

/** Whether a transaction has yet to commit or roll back. */
export const isOpen = ({ state }: Transaction): boolean => state === "open";

/** Those of an invocation and the chains around it that have a transaction open, innermost first. */
export function chainsInTransaction(invocation: Invocation | undefined): Invocation[] {
  const found: Invocation[] = [];
  for (let each = invocation; each; each = internalsOf(each).outer) {
    if (transactionsSlot.get(each)?.some(isOpen)) found.push(each);
  }
  return found;
}

import { internalsOf, type Transaction } from "../chain/internals.js";
import type { Invocation } from "../chain/invocation.js";

/** Whether a transaction has yet to commit or roll back. */
export const isOpen = ({ state }: Transaction): boolean => state === "open";

/** Those of an invocation and the chains around it that have a transaction open, innermost first. */
export function chainsInTransaction(invocation: Invocation | undefined): Invocation[] {
  const found: Invocation[] = [];
  for (let each = invocation; each; each = internalsOf(each).outer) {
    if (internalsOf(each).transactions?.some(isOpen)) found.push(each);
  }
  return found;
}

import { internalsOf } from "../chain/internals.js";
import type { Invocation } from "../chain/invocation.js";
import { logError } from "../chain/print-error.js";

/** Logs an error exactly once. `requestLog`'s closing line already carries `invocation.error`. */
export function reportError(invocation: Invocation, message: string, error: unknown): void {
  const isInClosingLine = internalsOf(invocation).logError && error === invocation.error;
  if (!isInClosingLine) logError(invocation, message, error);
}

import { internalsOf } from "../chain/internals.js";
import type { Invocation } from "../chain/invocation.js";
import { logError } from "../chain/print-error.js";
import { hasClientLeft, isDisconnection } from "./disconnection.js";

/**
 * Logs an error exactly once. `requestLog`'s closing line already carries `invocation.error`, and a client that leaves
 * is no error.
 */
export function reportError(invocation: Invocation, message: string, error: unknown): void {
  const isInClosingLine = internalsOf(invocation).logError && error === invocation.error;
  if (!isInClosingLine && !isDisconnection(error, hasClientLeft(invocation))) logError(invocation, message, error);
}

// How the library's own errors reach the log.

import type { Invocation } from "../chain/invocation.js";
import { slot } from "../chain/slot.js";
import { printable } from "./describe-error.js";
import { hasClientLeft, isDisconnection } from "./disconnection.js";
import { waitForOutput } from "./flush-output.js";

/** Writes an error line with the invocation's ids. `requestLog` sets it. */
export const errorLoggerSlot = /* @__PURE__ */ slot<(message: string, error: unknown) => void>("logError");

/** Whether `requestLog` has entered, and so will write a closing line with `invocation.error`. */
export const hasRequestLog = (invocation: Invocation): boolean => errorLoggerSlot.get(invocation) !== undefined;

/** Logs an error through `requestLog` if that has entered, and otherwise on the console. */
export function logError(invocation: Invocation | undefined, message: string, error: unknown): void {
  if (invocation) waitForOutput(invocation);
  const write = invocation && errorLoggerSlot.get(invocation);
  if (write) write(message, error);
  else console.error(message, printable(error));
}

/** Prints an error on the console. */
export function printError(invocation: Invocation, thrown: unknown): void {
  waitForOutput(invocation);
  console.error(printable(thrown));
}

/**
 * Logs an error exactly once. `requestLog`'s closing line already carries `invocation.error`, and a client that leaves
 * is no error.
 */
export function logErrorOnce(invocation: Invocation, message: string, error: unknown): void {
  const isInClosingLine = hasRequestLog(invocation) && error === invocation.error;
  if (!isInClosingLine && !isDisconnection(error, hasClientLeft(invocation))) logError(invocation, message, error);
}

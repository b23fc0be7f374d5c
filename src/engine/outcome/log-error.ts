// How the library's own errors reach the log.
import { internalsOf } from "../chain/internals.js";
import type { Invocation } from "../chain/invocation.js";
import { printable } from "./describe-error.js";
import { hasClientLeft, isDisconnection } from "./disconnection.js";
import { waitForOutput } from "./flush-output.js";

declare module "../chain/internals.js" {
  interface Internals {
    /** Writes an error line with the invocation's ids. `requestLog` sets it. */
    logError?: ((message: string, error: unknown) => void) | undefined;
  }
}

/** Logs an error through `requestLog` if that has entered, and otherwise on the console. */
export function logError(invocation: Invocation | undefined, message: string, error: unknown): void {
  if (invocation) waitForOutput(invocation);
  const write = invocation && internalsOf(invocation).logError;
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
  const isInClosingLine = internalsOf(invocation).logError && error === invocation.error;
  if (!isInClosingLine && !isDisconnection(error, hasClientLeft(invocation))) logError(invocation, message, error);
}

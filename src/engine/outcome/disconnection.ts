import { internalsOf } from "../chain/internals.js";
import type { Invocation } from "../chain/invocation.js";

/** The name of the error that says nobody is left to read the response. */
export const connectionClosedName = "ConnectionClosedError";

const maxCauses = 4;

/** What a signal fires with when nobody is left to read the response. */
export function connectionClosed(cause?: Error): Error {
  const error = new Error("The connection closed before the response was complete", cause && { cause });
  return Object.assign(error, { name: connectionClosedName });
}

/** Whether an invocation's client is known to have left. */
export const hasClientLeft = (invocation: Invocation): boolean => internalsOf(invocation).host?.isClientGone === true;

/** What is given the signal may reject with an error of its own, such as openai's `APIUserAbortError` or axios's `CanceledError`. */
const isAbort = (error: object): boolean =>
  [Object(error).name, error.constructor?.name].some((name) => /(Abort(ed)?|Cancel(l?ed)?)Error$/.test(name));

/** Whether an error says only that the client has left, as opposed to a bug that came to light afterwards. */
export function isDisconnection(error: unknown, hasLeft: boolean): boolean {
  let cause = Object(error);
  try {
    for (let depth = 0; depth < maxCauses; depth++) {
      if (cause.name === connectionClosedName || (hasLeft && isAbort(cause))) return true;
      cause = Object(cause.cause);
    }
  } catch {
    // A getter or a proxy has thrown, so this is no error of ours.
  }
  return false;
}

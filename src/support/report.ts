import { isError } from "../chain/errors.js";
import type { Invocation } from "../chain/invocation.js";

/** Marks the `log` that `requestLog` provides. */
export const requestLogMark: unique symbol = /* @__PURE__ */ Symbol.for("lambda-interceptors.requestLog");

interface MarkedLog {
  [requestLogMark]?: true;
  error(message: string, fields: object): void;
}

/** The invocation's `requestLog` logger, if it has one. */
export function requestLogOf({ state }: Invocation): MarkedLog | undefined {
  const { log } = state as { log?: MarkedLog };
  return log?.[requestLogMark] && log;
}

/** `console` prints an error's own members, and HTTP clients hang whole requests, credentials included, on theirs. */
function printable(error: unknown, causesLeft = 8): unknown {
  if (!isError(error)) return error;
  const cause = causesLeft ? printable(error.cause, causesLeft - 1) : undefined;
  if (cause === error.cause && Object.values(error).every((member) => typeof member !== "object")) return error;
  return Object.defineProperties(new Error(error.message, cause ? { cause } : {}), {
    name: { value: error.name },
    stack: { value: error.stack },
  });
}

/** Logs a fault exactly once. `requestLog`'s closing line already carries `invocation.error`. */
export function reportFault(invocation: Invocation, message: string, error: unknown): void {
  const log = requestLogOf(invocation);
  if (!log) console.error(message, printable(error));
  else if (error !== invocation.error) log.error(message, { error });
}

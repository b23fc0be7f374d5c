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

/** Logs a fault exactly once. `requestLog`'s closing line already carries `invocation.error`. */
export function reportFault(invocation: Invocation, message: string, error: unknown): void {
  const log = requestLogOf(invocation);
  if (!log) console.error(message, error);
  else if (error !== invocation.error) log.error(message, { error });
}

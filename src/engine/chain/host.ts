import type { Context } from "aws-lambda";

/** What a server or a response stream can tell a chain. */
export interface Host {
  readonly isClientGone: boolean;
  /** Calls the listener when the client has gone, or at once if it already has. */
  onClientGone(listener: (reason: Error) => void): void;
  /** Calls the listener when the context's remaining time has been cut short. */
  onTimeCut?(listener: () => void): void;
}

/** The key of a context's `Host`. */
export const hostKey: unique symbol = /* @__PURE__ */ Symbol.for("lambda-interceptors.host");

/** The host of a context that `serve` has made. A mock gives a function for any member, and that is none. */
export function hostOf(context: Context | undefined): Host | undefined {
  const host = (context as { [hostKey]?: Host } | undefined)?.[hostKey];
  return typeof host === "object" ? host : undefined;
}

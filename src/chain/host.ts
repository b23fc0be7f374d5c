import type { Context } from "aws-lambda";

/** What a server can tell a chain, and Lambda's runtime cannot. */
export interface Host {
  readonly isClientGone: boolean;
  /** Calls the listener when the client has gone, or at once if it already has. */
  onClientGone(listener: (reason: Error) => void): void;
  /** Calls the listener when the context's remaining time has been cut short. */
  onTimeCut(listener: () => void): void;
}

/** The key of a context's `Host`. */
export const hostKey: unique symbol = /* @__PURE__ */ Symbol.for("lambda-interceptors.host");

/** The host of a context that `serve` has made. */
export const hostOf = (context: Context | undefined): Host | undefined =>
  (context as { [hostKey]?: Host } | undefined)?.[hostKey];

/** The name of the error that says nobody is left to read the response. */
export const connectionClosedName = "ConnectionClosedError";

import type { Deadline } from "./deadline.js";
import type { Invocation } from "./invocation.js";
import type { Link } from "./plan.js";

/** Looks after what responses hold open, whether they are sent, replaced or late. */
export interface ResponseWatcher {
  /** Gets whatever the handler or a hook gives, as soon as it is given. */
  notice(response: unknown): void;
  /** Called just before the first `afterCompletion`. */
  release(): void;
}

/**
 * The one seam between the engine and the built-in interceptors. An entry point that keeps data of its own here
 * declares that member beside the code that uses it.
 */
export interface Internals {
  /** The invocation whose handler this chain is, if it passed itself on. */
  readonly outer?: Invocation | undefined;
  readonly deadline?: Deadline | undefined;
  /** The place in the list whose hook is being called. */
  readonly turn?: Link | undefined;
  /** Writes the response out, if it leaves as a stream instead of being returned. */
  readonly send?: (() => Promise<void>) | undefined;
  watcher?: ResponseWatcher | undefined;
  /** Writes an error line with the invocation's ids. `requestLog` sets it. */
  logError?: ((message: string, error: unknown) => void) | undefined;
  /** Set by whatever logs, so that the chain waits for its lines to leave. It holds the promises of a user's logger. */
  writes?: unknown[] | undefined;
  /** The tokens that logins have read, which `requestLog` keeps out of the payloads. */
  tokens?: string[] | undefined;
  /** Shows an error in `invocation.error`, for an interceptor that has answered it without the chain's help. */
  noteError?(error: Error): void;
}

/** A registered symbol, since one process can load both the ES module and the CommonJS build. */
export const internals: unique symbol = /* @__PURE__ */ Symbol.for("lambda-interceptors.internals");

/** Whether a value is an invocation that the engine made. */
export const isInvocation = (value: unknown): value is Invocation =>
  typeof value === "object" && value !== null && internals in value;

/** An invocation's internals. One that a unit test wrote by hand gets empty ones. */
export function internalsOf(invocation: Invocation & { [internals]?: Internals }): Internals {
  invocation[internals] ??= {};
  return invocation[internals];
}

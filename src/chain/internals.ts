import type { Call } from "./call.js";
import type { Cutoff } from "./cutoff.js";
import type { Invocation } from "./invocation.js";
import type { Link } from "./plan.js";

/** Looks after what responses hold open, whether they are sent, replaced or late. */
export interface ResponseWatcher {
  /** Gets whatever the handler or a hook gives, as soon as it is given. */
  notice(response: unknown): void;
  /** Called just before the first `afterCompletion`. */
  release(): void;
}

/** Where a response goes that leaves as a stream instead of being returned. */
export interface Output {
  /** Throws if the chain's response cannot be sent. */
  check(): void;
  send(): Promise<void>;
}

/** A transaction that the chain ends once it knows its answer, and before that answer leaves. */
export interface OpenTransaction {
  readonly link: Link;
  /** Whether the chain's response is a success. It throws if that success cannot reach the caller. */
  shouldCommit(): boolean;
  commit(): Promise<unknown>;
  /** Rejects only if the rollback itself fails. */
  rollBack(): Promise<unknown>;
  /** Whether an answer to an error still tells the caller that the request has failed. */
  isFailure(response: unknown): boolean;
}

/**
 * The one seam between the engine and the built-in interceptors. An entry point that keeps data of its own here
 * declares that member beside the code that uses it.
 */
export interface Internals {
  /** The invocation whose handler this chain is, if it passed itself on. */
  readonly outer?: Invocation | undefined;
  readonly call?: Call | undefined;
  readonly cutoff?: Cutoff | undefined;
  /** The place in the list whose hook is being called. */
  readonly currentLink?: Link | undefined;
  /** Whether the chain has taken the error path, even if the error was then answered. */
  readonly hasFailed?: boolean | undefined;
  readonly output?: Output | undefined;
  watcher?: ResponseWatcher | undefined;
  /** Outermost first. */
  transactions?: OpenTransaction[] | undefined;
  /** How the transactions have ended. One rollback is enough for `"rolled back"`. */
  transactionOutcome?: "committed" | "rolled back" | undefined;
  /** Picks out the handler's results that count as thrown. */
  isThrownResult?: ((result: unknown) => boolean) | undefined;
  /** An interceptor that answers every error, even one that a later interceptor throws on the way out. */
  errorBoundary?: Link | undefined;
  /** Whether the response is an HTTP one: this chain has `http()`, or its handler is a chain that has. */
  answersHttp?: boolean | undefined;
  /** Whether the answer is stored for a repeat, and so is still worth making once its client has left. */
  isAnswerKept?: boolean | undefined;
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

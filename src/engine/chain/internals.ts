import type { Clock } from "./clock.js";
import type { Host } from "./host.js";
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

/** What the engine shows of a chain to the built-in interceptors. A feature keeps its own data in a `slot`. */
export interface Internals {
  /** The invocation that this one is inside. */
  readonly outer?: Invocation | undefined;
  /** The invocation in whose async context this one started, whatever its Lambda context. */
  readonly caller?: Invocation | undefined;
  readonly clock?: Clock | undefined;
  readonly host?: Host | undefined;
  /** The place in the list whose hook is being called. */
  readonly currentLink?: Link | undefined;
  /** The response that the chain has accepted so far. */
  readonly response?: { readonly accepted: unknown } | undefined;
  /** The error that is leaving the function. */
  readonly error?: Error | undefined;
  /** Whether the chain has taken the error path, even if the error was then answered. */
  readonly hasThrown?: boolean | undefined;
  /** The invocation as hooks get it. */
  readonly invocation?: Invocation | undefined;
  /** What the async context of the way forward holds in its place. */
  readonly presence?: Invocation | undefined;
  /** That same object, once the way forward has been cut off. */
  readonly abandoned?: Invocation | undefined;
  /** What the slots give after the end, by their names. */
  kept?: Record<string, unknown> | undefined;
  /** An error that no hook may turn into a success, such as that of a commit. */
  mustFailWith?: Error | undefined;
  readonly output?: Output | undefined;
  watcher?: ResponseWatcher | undefined;
  /** Cleanups that inner chains have left to this one, since they depend on how it ends. */
  innerCleanups?: Link[] | undefined;
  /** Shows an error in `invocation.error`, for an interceptor that has answered it without the chain's help. */
  noteError?(error: Error): void;
}

/** A registered symbol, since one process can load both the ES module and the CommonJS build. */
export const internals: unique symbol = /* @__PURE__ */ Symbol.for("lambda-interceptors.internals");

/** An invocation's internals. One that a unit test wrote by hand gets empty ones. */
export function internalsOf(invocation: Invocation & { [internals]?: Internals }): Internals {
  invocation[internals] ??= {};
  return invocation[internals];
}

// How chains that are given nothing but the same context find each other.
import type { Context } from "aws-lambda";
import type { ChainOptions } from "./plan.js";

/** A deadline that is running, as the others of its invocation see it. */
export interface Peer {
  /** The same object for every call of one wrapped function. */
  readonly options: ChainOptions;
  readonly passesAtMs: number;
  readonly error: Error | undefined;
  hasPassed(): boolean;
  /** Whether any of its chains has yet to reach its way out. */
  isGoingForward(): boolean;
  /** Settles once its chains have ended. */
  ended(): Promise<void>;
}

const registryKey: unique symbol = /* @__PURE__ */ Symbol.for("lambda-interceptors.peers");

/** The deadlines that are running with a context, or with a copy of it, in the order in which they started. */
export function peersOf(context: Context): Peer[] {
  // Global, since the outer chain may come from another copy of the library.
  const shared = globalThis as { [registryKey]?: WeakMap<object, Peer[]> };
  shared[registryKey] ??= new WeakMap();
  // Lambda gives each invocation a clock of its own, which `{ ...context }` keeps.
  const key = Object.hasOwn(context, "getRemainingTimeInMillis") ? context.getRemainingTimeInMillis : context;
  let peers = shared[registryKey].get(key);
  if (!peers) {
    peers = [];
    shared[registryKey].set(key, peers);
  }
  return peers;
}

/** The peer that a new chain is inside. Overlapping calls of one wrapped function stand side by side. */
export function enclosingPeer(peers: readonly Peer[], options: ChainOptions): Peer | undefined {
  let innermost: Peer | undefined;
  for (const peer of peers) {
    // What a hook calls on the way out may use the margin, as the hook itself may.
    if (peer.error || !peer.isGoingForward()) continue;
    if (peer.options === options) break;
    if (!innermost || peer.passesAtMs > innermost.passesAtMs) innermost = peer;
  }
  return innermost;
}

// A timer, a cached promise or a pooled connection keeps the async context in which it was made. So that context does not hold
// the invocation itself, but something that lets go of it at the end.

import type { Context } from "aws-lambda";
import { ignore } from "../../utils/awaitable.js";
import type { Chain } from "./chain.js";
import { type Internals, internals, internalsOf } from "./internals.js";
import type { Invocation } from "./invocation.js";
import { contextIdsOf } from "./lambda-context.js";
import { isAbandoned, isRunning } from "./nesting.js";

/** What other chains and `log` read of an invocation that they find in the async context. */
type Findable = Pick<Invocation, "event" | "context" | "coldStart" | "error" | "stoppedBy"> & {
  [internals]: Internals;
};

/** Stands for an invocation in an async context. It has an invocation's shape, which is what earlier releases look for there. */
class Forwarder implements Findable {
  #target: Findable;

  constructor(invocation: Findable) {
    this.#target = invocation;
  }

  get [internals](): Internals {
    return this.#target[internals];
  }

  get event(): unknown {
    return this.#target.event;
  }

  get context(): Context {
    return this.#target.context;
  }

  get coldStart(): boolean {
    return this.#target.coldStart;
  }

  get error(): Error | undefined {
    return this.#target.error;
  }

  get stoppedBy(): string | undefined {
    return this.#target.stoppedBy;
  }

  /** Lets go of the invocation. */
  shrinkTo(remains: Findable): void {
    this.#target = remains;
  }
}

/** Nothing else is ever read of it, so it passes for an invocation. */
export type Presence = Invocation & Pick<Forwarder, "shrinkTo">;

/** A new presence for an invocation. */
export const presenceFor = (invocation: Findable): Presence => new Forwarder(invocation) as unknown as Presence;

const endedClock = { hasEnded: true, onEnd: ignore };

/** What is left of a chain that has ended: its ids and, for work that was cut off, the clock that says it has no time. */
export function remainsOf({ invocation, clock, abandoned, caller, kept }: Chain): Findable {
  // A function that starts its own next run would otherwise keep a trail of all its earlier ones.
  let lastingCaller = caller;
  while (lastingCaller && !isRunning(lastingCaller) && !isAbandoned(lastingCaller)) {
    lastingCaller = internalsOf(lastingCaller).caller;
  }
  return {
    [internals]: { ...kept, clock: abandoned ? clock : (endedClock as never), abandoned, caller: lastingCaller },
    event: undefined,
    context: abandoned ? invocation.context : (contextIdsOf(invocation) as never),
    coldStart: invocation.coldStart,
    error: undefined,
    stoppedBy: undefined,
  };
}

// How a call of a wrapped function finds the one around it, when it is given nothing but the same context.
import type { Context } from "aws-lambda";
import type { Call } from "./call.js";
import type { ChainOptions } from "./plan.js";

/** The calls that share one invocation's context. */
export interface SharedContext {
  /** In the order in which they started. */
  readonly running: Set<Call>;
  /** The one whose code is on the stack, during the synchronous start of a call. */
  caller: Call | undefined;
}

/** What is around a new call. */
export interface Surroundings {
  /** The call whose deadline it must be done by. */
  enclosing: Call | undefined;
  /** Whether that call may in fact be running beside it. */
  isGuess: boolean;
  /** The call whose `timeout()` applies to it. */
  limiting: Call | undefined;
}

/** Parallel jobs that start one after another look nested, and each level costs one margin. This caps that cost. */
const maxGuesses = 5;

const registryKey: unique symbol = /* @__PURE__ */ Symbol.for("lambda-interceptors.contexts");

/** The calls that share a context, or a copy of it. */
export function sharedContextOf(context: Context): SharedContext {
  // Global, since the outer chain may come from another copy of the library.
  const global = globalThis as { [registryKey]?: WeakMap<object, SharedContext> };
  global[registryKey] ??= new WeakMap();
  // Lambda gives each invocation a clock of its own, which `{ ...context }` keeps.
  const key = Object.hasOwn(context, "getRemainingTimeInMillis") ? context.getRemainingTimeInMillis : context;
  let shared = global[registryKey].get(key);
  if (!shared) {
    shared = { running: new Set(), caller: undefined };
    global[registryKey].set(key, shared);
  }
  return shared;
}

/** What a call that starts now is inside. Calls of one wrapped function, which share `options`, are never nested. */
export function surroundingsIn({ running, caller }: SharedContext, options: ChainOptions): Surroundings {
  // What a hook calls on the way out may use the margin, as the hook itself may.
  if (caller && caller.options !== options && caller.isGoingForward()) {
    return { enclosing: caller, isGuess: false, limiting: caller };
  }
  let outermost: Call | undefined;
  let innermost: Call | undefined;
  for (const other of running) {
    if (!other.isGoingForward()) continue;
    if (other.options === options) break;
    // A call that has not run since its synchronous start cannot have started this one, so the two are parallel.
    if (!other.mayHaveResumed) continue;
    outermost ??= other;
    if (other.guesses < maxGuesses && (!innermost || reserveOf(other) > reserveOf(innermost))) innermost = other;
  }
  return { enclosing: innermost, isGuess: innermost !== undefined, limiting: outermost };
}

const reserveOf = ({ cutoff }: Call): number => cutoff.deadline?.passesAtMs ?? 0;

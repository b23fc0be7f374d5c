import type { Context } from "aws-lambda";
import { Chain, type Surroundings } from "../chain/chain.js";
import { internals, internalsOf } from "../chain/internals.js";
import type { Invocation } from "../chain/invocation.js";
import { findCaller, isAbandoned, isRunning } from "../chain/nesting.js";
import type { Plan } from "../chain/plan.js";
import { chainPolicy } from "../outcome/chain-policy.js";
import { type EventKind, kindOfEvent, kindSlot } from "../outcome/verdict.js";
import { takeColdStart } from "./cold-start.js";
import { LimitedClock, limitedClockOf } from "./limited-clock.js";

/** Whether a value is an invocation that the engine made. */
const isInvocation = (value: unknown): value is Invocation =>
  typeof value === "object" && value !== null && internals in value;

/**
 * The invocation that a wrapped function was given after event and context. It takes them as a rest parameter, since
 * Node.js 24 refuses a handler that declares three.
 */
export const givenInvocationIn = (more: readonly unknown[]): Invocation | undefined =>
  isInvocation(more[0]) ? more[0] : undefined;

/** Lambda gives each invocation an id and a clock of its own, and a copy of its context keeps at least one of them. */
function isSameContext(one: Context | undefined, other: Context | undefined): boolean {
  if (!one || !other) return false;
  if (one === other || (one.awsRequestId && one.awsRequestId === other.awsRequestId)) return true;
  const clock = "getRemainingTimeInMillis";
  return Object.hasOwn(one, clock) && one[clock] === other[clock];
}

/** What a chain starts with. */
export type LimitedSurroundings = Surroundings & { clock: LimitedClock };

/** The clock to leave time for. What a hook calls on the way out may use the margin, as the hook itself may. */
function clockGoingForward(invocation: Invocation | undefined): LimitedClock | undefined {
  if (!invocation) return undefined;
  const clock = limitedClockOf(invocation);
  return clock?.isGoingForward || isAbandoned(invocation) ? clock : clockGoingForward(internalsOf(invocation).outer);
}

/**
 * Starts the clock of a call of a wrapped function. The call is inside a chain if it is given that one's invocation, or starts in
 * its async context with the same Lambda context.
 */
export function surroundingsOf(
  plan: Plan,
  context: Context,
  given?: Invocation,
  minReservedMs = 0,
): LimitedSurroundings {
  const isAround = (caller: Invocation) =>
    (isRunning(caller) || isAbandoned(caller)) && isSameContext(caller.context, context);
  const outer = given ?? findCaller(isAround);
  const outerClock = given ? limitedClockOf(given) : clockGoingForward(outer);
  const clock = LimitedClock.start(context, plan.options, outerClock, minReservedMs);
  return { context, clock, outer, coldStart: outer?.coldStart ?? takeColdStart() };
}

/** Gives the plan to run in place of another. Only a local run with `--trace` has one. */
export type PlanWatcher = (plan: Plan, kind: EventKind, surroundings: Surroundings) => Plan;

/** The global that has it. */
export const planWatcherKey: unique symbol = /* @__PURE__ */ Symbol.for("lambda-interceptors.planWatcher");

/** A chain that is ready to be dispatched. */
export function newChain(plan: Plan, event: unknown, kind: EventKind, surroundings: LimitedSurroundings): Chain {
  const watcher = (globalThis as { [planWatcherKey]?: PlanWatcher })[planWatcherKey];
  const chain = new Chain(watcher?.(plan, kind, surroundings) ?? plan, chainPolicy, event, surroundings);
  kindSlot.set(chain.invocation, kind);
  // A timeout() also covers the interceptors that are listed before it.
  for (const { timeoutMs } of plan.links) if (timeoutMs !== undefined) surroundings.clock.limitTo(timeoutMs);
  return chain;
}

/** A chain for one call of a wrapped function, with a clock of its own. */
export function startChain(plan: Plan, event: unknown, context: Context, given?: Invocation): Chain {
  const surroundings = surroundingsOf(plan, context, given);
  return newChain(plan, event, kindOfEvent(event, surroundings.outer), surroundings);
}

import type { Context } from "aws-lambda";
import { Call } from "./call.js";
import { Chain } from "./chain.js";
import { internalsOf, isInvocation } from "./internals.js";
import type { Invocation } from "./invocation.js";
import type { Plan } from "./plan.js";

/**
 * The invocation of the chain whose handler this one is, from the arguments after event and context. A wrapped function
 * takes them as a rest parameter, since Node.js 24 refuses a handler that declares three.
 */
export const outerInvocationIn = (more: readonly unknown[]): Invocation | undefined =>
  isInvocation(more[0]) ? more[0] : undefined;

/** A chain for one call of a wrapped function, with a deadline of its own. */
export function startChain(plan: Plan, event: unknown, context: Context, outer?: Invocation): Chain {
  const call = Call.start(context, plan.options, outer && internalsOf(outer).call);
  return new Chain(plan, event, context, call, outer);
}

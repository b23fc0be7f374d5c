// The functions that this library gives to Lambda, and what they can tell about themselves.
import type { Context } from "aws-lambda";
import type { Chain } from "../chain/chain.js";
import { dispatch } from "../chain/dispatch.js";
import type { Invocation } from "../chain/invocation.js";
import type { Plan } from "../chain/plan.js";
import { givenInvocationIn } from "./start-chain.js";

const plansKey: unique symbol = /* @__PURE__ */ Symbol.for("lambda-interceptors.plans");
const starterKey: unique symbol = /* @__PURE__ */ Symbol.for("lambda-interceptors.starter");

/** Makes the chain for one call of a wrapped function, and leaves it to the caller to run it. */
export type ChainStarter = (event: unknown, context: Context, given?: Invocation) => Chain;

/** Lets a wrapped function tell which plans it runs. A router's grow as routes are added. */
export const withPlans = <Handler extends object>(handler: Handler, plans: () => readonly Plan[]): Handler =>
  Object.defineProperty(handler, plansKey, { value: plans });

/** The plans of a function that this library has wrapped. */
export const plansOf = (handler: unknown): readonly Plan[] | undefined => Object(handler)[plansKey]?.();

/** A buffered Lambda handler that runs the chains of `start`. */
export function bufferedHandler(start: ChainStarter, plans: () => readonly Plan[]) {
  const handler = (event: unknown, context: Context, ...more: unknown[]) =>
    dispatch(start(event, context, givenInvocationIn(more)));
  return Object.defineProperty(withPlans(handler, plans), starterKey, { value: start });
}

/** How a buffered handler of this library's starts its chains. */
export const starterOf = (handler: unknown): ChainStarter | undefined => Object(handler)[starterKey];

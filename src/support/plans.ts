import type { Plan } from "../chain/plan.js";

const plansKey: unique symbol = /* @__PURE__ */ Symbol.for("lambda-interceptors.plans");

/** Lets a wrapped function tell which plans it runs. A router's grow as routes are added. */
export const withPlans = <Handler extends object>(handler: Handler, plans: () => readonly Plan[]): Handler =>
  Object.defineProperty(handler, plansKey, { value: plans });

/** The plans of a function that this library has wrapped. */
export const plansOf = (handler: unknown): readonly Plan[] | undefined => Object(handler)[plansKey]?.();

/** How long `preload` waits. Lambda gives a function ten seconds to load, and then starts it again. */
export const preloadLimitMs = 5000;

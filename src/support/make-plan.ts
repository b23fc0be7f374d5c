import type { Context } from "aws-lambda";
import type { Interceptor } from "../chain/interceptor.js";
import type { Invocation } from "../chain/invocation.js";
import { checkInterceptor } from "./check-interceptor.js";
import { aFunction, check, checkOptions, type Rule } from "./check-options.js";

/** Options for a chain. */
export interface ChainOptions {
  /**
   * How long before Lambda's timeout the deadline falls, which is the time left for cleanup. Default 200, and never
   * more than a quarter of the time left at the start. `false` turns the deadline off.
   */
  deadlineMarginMs?: number | false | undefined;
  /** Receives what an `afterCompletion` throws. Default `console.error`. */
  onCleanupError?: ((error: Error, interceptor: Interceptor) => unknown) | undefined;
}

/** What every invocation of one wrapped handler has in common. It never changes. */
export interface Plan extends ChainOptions {
  handler: (event: unknown, context: Context, invocation: Invocation) => unknown;
  interceptors: readonly Interceptor[];
  /** Writes the answer out, between `beforeSend` and `afterCompletion`. Without it the answer is only returned. */
  send?: () => Promise<void>;
}

/** Checks what a user gave to `owner`, which may take options of its own, and makes a plan of it. */
export function makePlan(
  owner: string,
  handler: unknown,
  interceptors: readonly Interceptor[],
  options: ChainOptions = {},
  ownRules?: Record<string, Rule>,
): Plan {
  check(owner, "handler", handler, aFunction);
  check(owner, "interceptors", interceptors, [Array.isArray, "an array"]);
  checkOptions(owner, options, {
    deadlineMarginMs: [(value) => value === false || (typeof value === "number" && value >= 0), "0 or more, or false"],
    onCleanupError: aFunction,
    ...ownRules,
  });
  return { ...options, handler: handler as Plan["handler"], interceptors: Array.from(interceptors, checkInterceptor) };
}

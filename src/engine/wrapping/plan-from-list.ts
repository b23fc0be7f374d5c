import { aFunction, check, checkOptions, type Rule } from "../../utils/options.js";
import type { Interceptor } from "../chain/interceptor.js";
import { type ChainOptions, type Link, type Plan, timeoutKey } from "../chain/plan.js";
import { checkInterceptor, nameOf } from "./check-interceptor.js";
import { warnOfEarlyExceptionHandlers } from "./roles.js";

const aMargin: Rule = {
  accepts: (value) => value === false || (typeof value === "number" && value >= 0),
  expected: "0 or more, or false",
};

/** Checks a list of interceptors. One with no name of its own is called by its place. */
export function makeLinks(owner: string, interceptors: readonly Interceptor[]): Link[] {
  check(owner, "interceptors", interceptors, { accepts: Array.isArray, expected: "an array" });
  const links = Array.from(interceptors, (interceptor, index) => {
    const name = nameOf(interceptor) ?? `#${index + 1}`;
    checkInterceptor(interceptor, name);
    return { interceptor, name, timeoutMs: (interceptor as { [timeoutKey]?: number })[timeoutKey] };
  });
  warnOfEarlyExceptionHandlers(links);
  return links;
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
  const links = makeLinks(owner, interceptors);
  checkOptions(owner, options, { deadlineMarginMs: aMargin, onCleanupError: aFunction, ...ownRules });
  return { handler: handler as Plan["handler"], links, options: { ...options } };
}

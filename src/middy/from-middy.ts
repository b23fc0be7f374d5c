import { toError } from "../engine/chain/errors.js";
import type { Interceptor } from "../engine/chain/interceptor.js";
import { internalsOf } from "../engine/chain/internals.js";
import { aFunction, check, type Rule } from "../utils/options.js";
import { MiddlewareRun, type Steps } from "./middleware-run.js";
import type { Step } from "./middy-request.js";

/** A Middy middleware: what calling its factory gives. */
export interface MiddyMiddleware {
  before?: ((request: never) => unknown) | undefined;
  after?: ((request: never) => unknown) | undefined;
  onError?: ((request: never) => unknown) | undefined;
  name?: string | undefined;
}

const phases = ["before", "after", "onError"] as const;

const aMiddleware: Rule = {
  accepts(value) {
    const steps = phases.map((phase) => (value as MiddyMiddleware | undefined)?.[phase]).filter(Boolean);
    return typeof value === "object" && steps.length > 0 && steps.every(aFunction.accepts);
  },
  expected: "an object with before, after or onError: call its factory",
};

/** Nothing would wait for a step that calls `next` later, so a guard in that style would let everything through. */
const withoutNext: Rule = {
  accepts: (value) => phases.every((phase) => ((value as MiddyMiddleware)[phase]?.length ?? 0) < 2),
  expected: "for Middy 2 or later: remove the parameter next, and throw or return a promise",
};

/**
 * Runs unchanged Middy middleware as an interceptor. Given an array, it runs them as `middy().use(array)` does, where
 * every `onError` sees an error from any `before`.
 *
 * @example
 * withInterceptors(handler, [requestLog(), fromMiddy([httpJsonBodyParser(), httpErrorHandler()])]);
 */
export function fromMiddy(middleware: MiddyMiddleware | readonly MiddyMiddleware[]): Interceptor {
  const list = [middleware].flat();
  for (const each of list) {
    check("fromMiddy", "each middleware", each, aMiddleware);
    check("fromMiddy", "each middleware", each, withoutNext);
  }
  const stepsOf = (phase: (typeof phases)[number]) => list.flatMap((each) => (each[phase] ?? []) as Step);
  const steps: Steps = {
    before: stepsOf("before"),
    after: stepsOf("after").reverse(),
    onError: stepsOf("onError").reverse(),
  };

  return {
    name: list[0]?.name ?? "fromMiddy",
    async preHandle(invocation) {
      const run = MiddlewareRun.of(invocation, steps);
      try {
        const early = await run.before();
        return early ? invocation.respond(early.response) : true;
      } catch (thrown) {
        // An interceptor that has not entered gets no resolveError, but Middy would run these steps.
        const error = toError(thrown);
        const response = await run.onError(error);
        if (response === undefined) throw run.error;
        internalsOf(invocation).noteError?.(error);
        return invocation.respond(response);
      }
    },
    postHandle: async (invocation, result) =>
      invocation.respond(await MiddlewareRun.of(invocation, steps).after(result)),
    resolveError: (invocation, error) => MiddlewareRun.of(invocation, steps).onError(error),
    beforeSend: (invocation, response) => MiddlewareRun.of(invocation, steps).decorateFailure(response),
    afterCompletion: (invocation) => MiddlewareRun.of(invocation, steps).cleanUp(),
  };
}

import { toError } from "../chain/errors.js";
import type { Interceptor } from "../chain/interceptor.js";
import { aFunction, check } from "../support/options.js";
import { SharedRequest, type Step } from "./middy-request.js";

/** A Middy middleware: what calling its factory gives. */
export interface MiddyMiddleware {
  before?: ((request: never) => unknown) | undefined;
  after?: ((request: never) => unknown) | undefined;
  onError?: ((request: never) => unknown) | undefined;
  name?: string | undefined;
}

const phases = ["before", "after", "onError"] as const;

function isMiddleware(value: unknown): boolean {
  const steps = phases.map((phase) => (value as MiddyMiddleware | undefined)?.[phase]).filter(Boolean);
  return typeof value === "object" && steps.length > 0 && steps.every(aFunction.accepts);
}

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
    check("fromMiddy", "each middleware", each, {
      accepts: isMiddleware,
      expected: "an object with before, after or onError: call its factory",
    });
  }
  const [before = [], after = [], onError = []] = phases.map((phase) =>
    list.flatMap((each) => (each[phase] ?? []) as Step),
  );
  after.reverse();
  onError.reverse();

  return {
    name: list[0]?.name ?? "fromMiddy",
    async preHandle(invocation) {
      const shared = SharedRequest.of(invocation);
      try {
        await shared.run(before);
        return !shared.answered || invocation.respond(shared.request.response);
      } catch (thrown) {
        // An interceptor that has not entered gets no resolveError, but Middy would run these steps.
        const response = await shared.notify(onError, toError(thrown));
        if (response === undefined) throw shared.request.error;
        return invocation.respond(response);
      }
    },
    async postHandle(invocation, result) {
      const shared = SharedRequest.of(invocation);
      shared.request.response = result;
      await shared.run(after);
      // Assigned rather than returned, since a step may replace the result with undefined.
      invocation.response = shared.request.response;
    },
    resolveError: (invocation, error) => SharedRequest.of(invocation).notify(onError, error),
    // In Middy the remaining onError steps still run once one has set a response, which is how it gets CORS headers.
    beforeSend: (invocation, response) => SharedRequest.of(invocation).notify(onError, invocation.error, response),
  };
}

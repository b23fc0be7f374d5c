import { andThen } from "../chain/awaitable.js";
import type { Interceptor } from "../chain/interceptor.js";
import { internalsOf } from "../chain/internals.js";
import type { NoState } from "../chain/invocation.js";
import { aFunction, anObject, check, checkOptions } from "../support/options.js";
import { preloadLimitMs } from "../support/plans.js";
import { Cached, type Requester } from "./cached.js";

/** Fetches one value: `ssm(name)`, `secret(id)`, or any function of your own. */
export type Loader<Value = unknown> = () => Value | PromiseLike<Value>;

/** Options for `parameters`. */
export interface ParametersOptions {
  /** How long a value is used before an invocation fetches it again. Default 300,000; `Infinity` is never. */
  maxAgeMs?: number;
}

/**
 * Loads values side by side, caches them, and provides each under its key.
 *
 * @example
 * parameters({ limits: ssm("/shop/limits", { json: true, schema: Limits }), apiKey: secret("shop/api-key") })
 */
export function parameters<Loaders extends Record<string, Loader>>(
  loaders: Loaders,
  options: ParametersOptions = {},
): Interceptor<unknown, NoState, { [Key in keyof Loaders]: Awaited<ReturnType<Loaders[Key]>> }> {
  check("parameters", "loaders", loaders, anObject);
  checkOptions("parameters", options, {
    maxAgeMs: { accepts: (value) => typeof value === "number" && value >= 0, expected: "0 or more" },
  });
  const caches = Object.entries(loaders).map(([key, load]) => {
    check("parameters", key, load, { accepts: aFunction.accepts, expected: 'a loader, such as ssm("/name")' });
    return [key, new Cached(load, options.maxAgeMs ?? 300_000)] as const;
  });

  /** Even if one fails, the others finish first, so that none is left in flight when Lambda freezes. */
  function refreshStale(requester: Requester): Promise<unknown> | undefined {
    const fetches = caches.filter(([, cache]) => !cache.fresh).map(([, cache]) => cache.refresh(requester));
    return fetches.length > 0 ? Promise.allSettled(fetches).then(() => Promise.all(fetches)) : undefined;
  }

  return {
    name: "parameters",
    preload() {
      const startedAt = Date.now();
      return refreshStale({ hasGivenUp: () => Date.now() - startedAt >= preloadLimitMs });
    },
    preHandle(invocation) {
      const { deadline } = internalsOf(invocation);
      return andThen(refreshStale({ hasGivenUp: () => deadline?.hasPassed() ?? false }), () =>
        invocation.provide(Object.fromEntries(caches.map(([key, { value }]) => [key, value]))),
      ) as never;
    },
  };
}

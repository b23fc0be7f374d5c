import type { Interceptor } from "../engine/chain/interceptor.js";
import { internalsOf } from "../engine/chain/internals.js";
import type { NoState } from "../engine/chain/invocation.js";
import { andThen } from "../utils/and-then.js";
import { type Awaitable, isThenable } from "../utils/awaitable.js";
import { allFetched, Cached, type Expiry } from "../utils/cached.js";
import { preloadLimitMs } from "../utils/duration.js";
import { aFunction, anObject, check, checkOptions } from "../utils/options.js";

/** Fetches one value: `ssm(name)`, `secret(id)`, or any function of your own. */
export type Loader<Value = unknown> = () => Value | PromiseLike<Value>;

/** Marks a loader whose source has a cache of its own, on top of which ours would only delay a change. */
export const isCachedElsewhere: unique symbol = /* @__PURE__ */ Symbol.for("lambda-interceptors.isCachedElsewhere");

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
    return { key, cache: new Cached(load, options.maxAgeMs ?? (isCachedElsewhere in load ? 0 : 300_000)) };
  });

  /** Each key with its value: at once if all are fresh. */
  function entriesFor(expiry: Expiry | undefined): Awaitable<[string, unknown][]> {
    const entries = caches.map(({ key, cache }) =>
      andThen(cache.get(expiry), (value): [string, unknown] => [key, value]),
    );
    return entries.some(isThenable) ? allFetched(entries) : (entries as [string, unknown][]);
  }

  return {
    name: "parameters",
    preload() {
      const startedAt = Date.now();
      return entriesFor({ hasPassed: () => Date.now() - startedAt >= preloadLimitMs });
    },
    preHandle: (invocation) =>
      andThen(entriesFor(internalsOf(invocation).clock), (entries) =>
        invocation.provide(Object.fromEntries(entries)),
      ) as never,
  };
}

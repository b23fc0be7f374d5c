import type { JWTVerifyGetKey } from "jose";
import { HttpError } from "../http-error.js";

const maxAgeMs = 600_000;
const cooldownMs = 10_000;
const timeoutMs = 3000;

async function download(url: URL): Promise<JWTVerifyGetKey> {
  const { createLocalJWKSet } = await import("jose/jwks/local");
  // AbortSignal.timeout would leave its timer running after the invocation.
  const timeout = new AbortController();
  const timer = setTimeout(() => timeout.abort(), timeoutMs);
  try {
    const response = await fetch(url, { redirect: "error", signal: timeout.signal });
    const text = await response.text();
    if (!response.ok) throw new Error(`The JWKS endpoint answered ${response.status}`);
    return createLocalJWKSet(JSON.parse(text));
  } catch (cause) {
    throw new HttpError(503, "The token issuer's keys cannot be fetched", { cause, headers: { "retry-after": 5 } });
  } finally {
    clearTimeout(timer);
  }
}

/**
 * An issuer's keys, fetched during a request and never by a timer, which a freeze would break. Unlike jose's own remote
 * set, it tells an outage from a bad token, and it follows a rotation that comes right after a fetch.
 */
export function remoteKeys(url: URL): JWTVerifyGetKey {
  let cached: { keys: JWTVerifyGetKey; fetchedAt: number } | undefined;
  let pending: Promise<JWTVerifyGetKey> | undefined;
  let missedAt = Number.NEGATIVE_INFINITY;

  function refresh(): Promise<JWTVerifyGetKey> {
    pending ??= download(url)
      .then((keys) => {
        cached = { keys, fetchedAt: Date.now() };
        return keys;
      })
      .finally(() => {
        pending = undefined;
      });
    return pending;
  }

  return async (header, token) => {
    if (!cached || Date.now() - cached.fetchedAt >= maxAgeMs) return (await refresh())(header, token);
    try {
      return await cached.keys(header, token);
    } catch (error) {
      // The cooldown keeps made-up key ids from becoming a flood of requests to the issuer.
      const unknownKey = (error as { code?: string }).code === "ERR_JWKS_NO_MATCHING_KEY";
      if (!unknownKey || Date.now() - missedAt < cooldownMs) throw error;
      const keys = await refresh();
      missedAt = Date.now();
      return keys(header, token);
    }
  };
}

import type { Invocation } from "../../engine/chain/invocation.js";
import type { Awaitable } from "../../utils/awaitable.js";
import { allFetched } from "../../utils/cached.js";
import { clientFor } from "../../utils/http-get.js";
import { loadCrypto } from "../../utils/load-early.js";
import { check } from "../../utils/options.js";
import { badClaim } from "./claims.js";
import { discoverKeysUrl } from "./discovery.js";
import { type JwtKey, keyReaderFor } from "./fixed-key.js";
import type { UnverifiedToken } from "./read-token.js";
import { RemoteKeys } from "./remote-keys.js";
import { aSecureUrl } from "./secure-url.js";
import type { VerificationKey } from "./verification-key.js";

/** Where the keys that verify tokens come from. */
export interface KeySource {
  /** The keys that may have signed a token, or the reason to refuse it without checking its signature. */
  keysFor(token: UnverifiedToken, invocation: Invocation): Awaitable<VerificationKey[] | string>;
  preload?(): Promise<unknown>;
}

/** One key, or several while one replaces another. */
export type JwtKeys = JwtKey | readonly JwtKey[];

interface KeyOptions {
  issuer: string | readonly string[];
  algorithms: readonly string[];
  jwksUrl?: string | URL | undefined;
  key?: JwtKeys | ((invocation: never) => Awaitable<JwtKeys>) | undefined;
  discover?: boolean | undefined;
  staleKeysMs?: number | undefined;
}

const defaultStaleKeysMs = 3_600_000;

const listOf = (keys: JwtKeys): JwtKey[] => (Array.isArray(keys) ? [...keys] : [keys as JwtKey]);

/** Each issuer has its own keys, so that none can sign for another. */
function discoveredKeys(issuers: string[], staleKeysMs: number): KeySource {
  const byIssuer = new Map<unknown, RemoteKeys>();
  for (const issuer of issuers) {
    check("jwtAuth", "with discover, issuer", issuer, aSecureUrl);
    clientFor(new URL(issuer));
    byIssuer.set(issuer, new RemoteKeys((timeoutMs) => discoverKeysUrl(issuer, timeoutMs), staleKeysMs));
  }
  return {
    // The unverified `iss` only picks the keys to try. If it is false, the signature check fails.
    keysFor: (token, invocation) => byIssuer.get(token.claims?.iss)?.keysFor(token, invocation) ?? badClaim("iss"),
    preload: () => allFetched(Array.from(byIssuer.values(), (keys) => keys.preload())),
  };
}

/** Keys that the user's function gives for each request. They are read again only when it gives other ones. */
function providedKeys(provide: (invocation: never) => Awaitable<JwtKeys>, algorithms: readonly string[]): KeySource {
  const read = keyReaderFor(algorithms);
  let last: { given: JwtKey[]; read: VerificationKey[] } | undefined;
  return {
    async keysFor(_token, invocation) {
      const given = listOf(await provide(invocation as never));
      const isSame = last?.given.length === given.length && last.given.every((key, index) => key === given[index]);
      if (!last || !isSame) last = { given, read: read(given) };
      return last.read;
    },
  };
}

/** The source that the options ask for. It loads the modules that it needs now, and not in the first request. */
export function keySourceFor({
  issuer,
  algorithms,
  jwksUrl,
  key,
  discover,
  staleKeysMs = defaultStaleKeysMs,
}: KeyOptions): KeySource {
  if ([jwksUrl !== undefined, key !== undefined, discover].filter(Boolean).length !== 1) {
    throw new TypeError("jwtAuth: give either jwksUrl or key, or else discover: true");
  }
  loadCrypto();
  if (typeof key === "function") return providedKeys(key, algorithms);
  if (key !== undefined) {
    const fixed = keyReaderFor(algorithms)(listOf(key));
    return { keysFor: () => fixed };
  }
  if (algorithms.some((name) => name.startsWith("HS"))) throw new TypeError("jwtAuth: the HS algorithms need a key");
  if (jwksUrl === undefined) return discoveredKeys([issuer].flat(), staleKeysMs);
  clientFor(new URL(jwksUrl));
  return new RemoteKeys(() => new URL(jwksUrl), staleKeysMs);
}

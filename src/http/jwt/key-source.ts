import type { Expiry } from "../../support/cached.js";
import { allFetched } from "../../support/cached.js";
import { check } from "../../support/options.js";
import { discoverKeysUrl } from "./discovery.js";
import { type JwtKey, readKey } from "./fixed-key.js";
import { type KeyFinder, loadJose } from "./jose.js";
import { RemoteKeys } from "./remote-keys.js";
import { aSecureUrl } from "./secure-url.js";

/** Where the keys that verify tokens come from. */
export interface KeySource {
  finderFor(expiry: Expiry | undefined): KeyFinder;
  preload(): Promise<unknown>;
}

interface KeyOptions {
  issuer: string | readonly string[];
  algorithms: readonly string[];
  jwksUrl?: string | URL | undefined;
  key?: JwtKey | undefined;
  discover?: boolean | undefined;
}

/** What a token says of its issuer. It only picks the keys, so it need not be true. */
function claimedIssuer(payload: string | Uint8Array): unknown {
  try {
    return JSON.parse(Buffer.from(payload as string, "base64url").toString()).iss;
  } catch {
    return undefined;
  }
}

/** Each issuer has its own keys, so that none can sign for another. */
function discoveredKeys(issuers: string[]): KeySource {
  const byIssuer = new Map<unknown, RemoteKeys>();
  for (const issuer of issuers) {
    check("jwtAuth", "with discover, issuer", issuer, aSecureUrl);
    byIssuer.set(issuer, new RemoteKeys((timeoutMs) => discoverKeysUrl(issuer, timeoutMs)));
  }
  return {
    finderFor: (expiry) => (header, token) => {
      const keys = byIssuer.get(claimedIssuer(token.payload));
      if (keys) return keys.finderFor(expiry)(header, token);
      throw Object.assign(new Error("Unknown issuer"), { code: "ERR_JWT_CLAIM_VALIDATION_FAILED", claim: "iss" });
    },
    preload: () => allFetched(Array.from(byIssuer.values(), (keys) => keys.preload())),
  };
}

/** The source that the options ask for. */
export function keySourceFor({ issuer, algorithms, jwksUrl, key, discover }: KeyOptions): KeySource {
  if ([jwksUrl !== undefined, key !== undefined, discover].filter(Boolean).length !== 1) {
    throw new TypeError("jwtAuth: give either jwksUrl or key, or else discover: true");
  }
  if (key !== undefined) {
    const fixed = readKey(key, algorithms);
    return { finderFor: () => () => fixed, preload: loadJose };
  }
  if (algorithms.some((name) => name.startsWith("HS"))) throw new TypeError("jwtAuth: the HS algorithms need a key");
  // Every request needs it, and Node reads its root certificates on another thread while the function goes on loading.
  process.getBuiltinModule("node:https");
  return jwksUrl === undefined ? discoveredKeys([issuer].flat()) : new RemoteKeys(() => new URL(jwksUrl));
}

import type { JsonWebKey } from "node:crypto";
import { isJsonObject } from "../../payloads/json-object.js";
import type { UnverifiedToken } from "./read-token.js";
import { isKeptTo, suits, VerificationKey } from "./verification-key.js";

function mayHaveSigned(jwk: JsonWebKey, { algorithm, keyId }: UnverifiedToken): boolean {
  const { kid, alg, use = "sig", key_ops: operations = ["verify"] } = jwk;
  const isNamed = keyId === undefined || (typeof keyId === "string" && keyId === kid);
  const isForVerifying = use === "sig" && Array.isArray(operations) && operations.includes("verify");
  return isNamed && isForVerifying && isKeptTo(alg, algorithm) && suits(jwk, algorithm);
}

/** The keys that an issuer has published. Each is imported when a token first names it. */
export class KeySet {
  readonly #published: JsonWebKey[];
  readonly #imported = new Map<JsonWebKey, VerificationKey>();

  constructor(document: unknown) {
    const { keys } = Object(document);
    const isSet = Array.isArray(keys) && (keys.length === 0 || keys.some(isJsonObject));
    if (!isSet) throw new TypeError("The answer is no JSON Web Key Set");
    this.#published = keys.filter(isJsonObject);
  }

  /** The keys that fit a token's header. One with no key id can fit several. */
  keysFor(token: UnverifiedToken): VerificationKey[] {
    const fitting = this.#published.filter((jwk) => mayHaveSigned(jwk, token));
    return fitting.flatMap((jwk) => {
      try {
        return this.#import(jwk);
      } catch (error) {
        // A broken key must not keep the others from being tried.
        if (fitting.length > 1) return [];
        throw error;
      }
    });
  }

  #import(jwk: JsonWebKey): VerificationKey {
    if (jwk.d !== undefined) throw new TypeError("jwtAuth: the issuer has published a private key");
    const { createPublicKey } = process.getBuiltinModule("node:crypto");
    const key = this.#imported.get(jwk) ?? new VerificationKey(createPublicKey({ key: jwk, format: "jwk" }));
    this.#imported.set(jwk, key);
    return key;
  }
}

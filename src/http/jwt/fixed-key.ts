import type { JsonWebKey, KeyObject, webcrypto } from "node:crypto";
import { VerificationKey } from "./verification-key.js";

/** A public key as PEM, JWK, `KeyObject` or `CryptoKey`; or, for the HS algorithms, a secret as text or bytes. */
export type JwtKey = string | Uint8Array | KeyObject | webcrypto.CryptoKey | { kty?: string | undefined };

/** Environment variables and dashboards turn a PEM's line breaks into spaces or `\n`, or drop them. */
function tidyPem(text: string): string | undefined {
  const [, label, body] = /-----BEGIN ([A-Z ]+)-----([^-]+)-----END/.exec(text) ?? [];
  const lines = body?.replace(/\\[nr]|\s/g, "").replace(/.{64}(?!$)/g, "$&\n");
  return lines && `-----BEGIN ${label}-----\n${lines}\n-----END ${label}-----\n`;
}

function toKeyObject(key: JwtKey): KeyObject {
  const { createPublicKey, createSecretKey, KeyObject } = process.getBuiltinModule("node:crypto");
  if (typeof key === "string" || ArrayBuffer.isView(key)) {
    const bytes = Buffer.from(key as Uint8Array);
    const pem = tidyPem(bytes.toString());
    return pem ? createPublicKey(pem) : createSecretKey(bytes);
  }
  if (key instanceof KeyObject) return key;
  if ("algorithm" in key) return KeyObject.from(key);
  const jwk = key as JsonWebKey;
  return jwk.kty === "oct" ? createSecretKey(jwk.k ?? "", "base64url") : createPublicKey({ key: jwk, format: "jwk" });
}

const keyTypes: Record<string, string> = { HS: "secret", RS: "rsa", PS: "rsa", ES: "ec", Ed: "ed25519" };

const typeOf = (key: KeyObject) => key.asymmetricKeyType ?? "secret";

function readKey(key: JwtKey): KeyObject {
  let read: KeyObject;
  try {
    read = toKeyObject(key);
  } catch {
    throw new TypeError("jwtAuth: key must be a PEM, a JWK, a KeyObject, a CryptoKey or a secret");
  }
  if (read.symmetricKeySize === 0) throw new TypeError("jwtAuth: key is empty");
  return read.type === "private" ? process.getBuiltinModule("node:crypto").createPublicKey(read) : read;
}

/** Reads keys, and refuses an algorithm or a key that has no match: a public key must never serve as an HMAC secret. */
export function readKeys(keys: readonly JwtKey[], algorithms: readonly string[]): VerificationKey[] {
  if (keys.length === 0) throw new TypeError("jwtAuth: key is empty");
  const read = keys.map(readKey);
  const types = read.map(typeOf);
  const wanted = algorithms.map((algorithm) => keyTypes[algorithm.slice(0, 2)] as string);
  const unserved = algorithms.find((_, index) => !types.includes(wanted[index] as never));
  const unused = types.find((type) => !wanted.includes(type));
  if (unserved || unused) {
    throw new TypeError(
      `jwtAuth: a key of type ${unused ?? types[0]} cannot verify ${unserved ?? algorithms.join(" or ")}`,
    );
  }
  return read.map((key) => new VerificationKey(key));
}

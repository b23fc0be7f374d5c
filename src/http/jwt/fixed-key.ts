import type { JsonWebKey, KeyObject, webcrypto } from "node:crypto";
import { isKeptTo, VerificationKey } from "./verification-key.js";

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
  const { use = "sig", key_ops: operations = ["verify"] } = Object(key);
  // A private key is given for the sake of its public half.
  if (use !== "sig" || ![operations].flat().some((operation) => operation === "verify" || operation === "sign")) {
    throw new TypeError("jwtAuth: key is a JWK whose use or key_ops say that it is not for signatures");
  }
  if (read.symmetricKeySize === 0) throw new TypeError("jwtAuth: key is empty");
  return read.type === "private" ? process.getBuiltinModule("node:crypto").createPublicKey(read) : read;
}

/** Reads keys, and refuses an algorithm or a key that has no match: a public key must never serve as an HMAC secret. */
function readKeys(keys: readonly JwtKey[], algorithms: readonly string[]): VerificationKey[] {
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
  return read.map((key, index) => {
    const { alg } = Object(keys[index]);
    if (!algorithms.some((algorithm) => isKeptTo(alg, algorithm))) {
      throw new TypeError(`jwtAuth: key is a JWK for ${alg}, which is not among the algorithms`);
    }
    return new VerificationKey(key, alg);
  });
}

/** `readKeys` for one login, which warns once if a secret is too short. */
export function keyReaderFor(algorithms: readonly string[]): (keys: readonly JwtKey[]) => VerificationKey[] {
  let hasWarned = false;
  return (keys) => {
    const read = readKeys(keys, algorithms);
    const algorithm = algorithms.findLast((each) => read.some((key) => key.isShortFor(each)));
    if (algorithm && !hasWarned) {
      hasWarned = true;
      console.warn(
        `jwtAuth: a secret for ${algorithm} should have at least ${Number(algorithm.slice(2)) / 8} bytes, or it can be guessed`,
      );
    }
    return read;
  };
}

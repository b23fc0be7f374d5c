import { isJsonObject } from "../../payloads/json-object.js";

/** A token that has been taken apart, and not yet verified. */
export interface UnverifiedToken {
  text: string;
  algorithm: string;
  /** The header's `kid`, whatever was sent there. */
  keyId: unknown;
  /** Nothing if the payload is no JSON object. */
  claims: Record<string, unknown> | undefined;
}

/** `Buffer` skips what it cannot decode, so that a part would have many spellings. */
const base64url = /^(?:[\w-]{4})*(?:[\w-]{2}(?:==)?|[\w-]{3}=?)?$/;

function jsonObjectIn(part: string): Record<string, unknown> | undefined {
  const bytes = Buffer.from(part, "base64url");
  if (!base64url.test(part) || !process.getBuiltinModule("node:buffer").isUtf8(bytes)) return undefined;
  try {
    const parsed = JSON.parse(bytes.toString().replace(/^\ufeff/, ""));
    return isJsonObject(parsed) ? parsed : undefined;
  } catch {
    return undefined;
  }
}

/** A token must be refused if `crit` names an extension that is not understood. `b64: true` is the one that changes nothing. */
const isUnderstood = ({ crit, b64 }: Record<string, unknown>): boolean =>
  crit === undefined ||
  (Array.isArray(crit) && crit.length > 0 && crit.every((name) => name === "b64") && b64 === true);

/** Takes a token apart, or gives nothing if it does not have the header of a signed JWT. */
export function readToken(text: string): UnverifiedToken | undefined {
  const [encodedHeader = "", payload = "", signature, more] = text.split(".", 4);
  const header = signature !== undefined && more === undefined ? jsonObjectIn(encodedHeader) : undefined;
  if (!header || !isUnderstood(header) || typeof header.alg !== "string" || header.alg === "") return undefined;
  return { text, algorithm: header.alg, keyId: header.kid, claims: jsonObjectIn(payload) };
}

/** Whether a token's signature is spelt in base64url, and the rest in ASCII. */
export const isWellSpelt = ({ text }: UnverifiedToken): boolean =>
  Buffer.byteLength(text) === text.length && base64url.test(text.slice(text.lastIndexOf(".") + 1));

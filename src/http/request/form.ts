import { decodeAs, decoderFor, namesUtf8 } from "../../payloads/decode-text.js";
import type { Rule } from "../../utils/options.js";
import { refuseRequest } from "../http-error.js";
import type { RequestBody } from "./body.js";
import { type Fields, gatherFields } from "./fields.js";
import { unescapeBytes } from "./unescape.js";

/** Accepts the name of a charset that Node can decode. */
export const aCharset: Rule = {
  accepts: (value) => typeof value === "string" && decoderFor(value) !== undefined,
  expected: 'a charset, such as "windows-1252"',
};

/** Reads a form as UTF-8 or, if it is not that, in the charset that the user has named for such forms. */
export function inUtf8Or<Form>(fallback: string | undefined, read: (charset: string) => Form): Form {
  try {
    return read("utf-8");
  } catch (error) {
    if (fallback === undefined) throw error;
    return read(fallback.toLowerCase());
  }
}

/** `URLSearchParams` would read every escape as UTF-8 and garble those that are not. */
function unescapeField(field: string, charset: string): string {
  if (!/[%+]/.test(field)) return field;
  // Escapes stand for UTF-8 even in a UTF-16 document.
  const isUtf8 = namesUtf8(charset) || charset.startsWith("utf-16") || !field.includes("%");
  if (!isUtf8 && /[\u0100-\uffff]/.test(field)) {
    throw refuseRequest(400, `A field mixes escapes with unescaped ${charset} text`);
  }
  // Characters that were sent unescaped go back to bytes too, so that a field is decoded in one piece.
  const bytes = unescapeBytes(Buffer.from(field, isUtf8 ? "utf8" : "latin1"), "%", { plusIsSpace: true });
  return decodeAs(bytes, isUtf8 ? "utf-8" : charset, refuseRequest);
}

/** What a browser puts in a hidden field called `_charset_`. */
export function charsetFieldOf(body: RequestBody): string | undefined {
  const bytes = body.bytes();
  const at = bytes.indexOf("_charset_=");
  if (at < 0) return undefined;
  return /(?:^|&)_charset_=([\w-]+)/.exec(bytes.toString("latin1", Math.max(at - 1, 0), at + 50))?.[1]?.toLowerCase();
}

/** Parses a URL-encoded form. */
export function parseForm(body: RequestBody, charset: string, maxFields: number): Fields<string> {
  const pairs = body.text({ charset }).split("&", maxFields + 1);
  if (pairs.length > maxFields) throw refuseRequest(413, `The form has more than ${maxFields} fields`);
  return gatherFields(
    pairs.filter(Boolean).map((pair) => {
      const name = pair.split("=", 1)[0] as string;
      return [unescapeField(name, charset), unescapeField(pair.slice(name.length + 1), charset)] as const;
    }),
  );
}

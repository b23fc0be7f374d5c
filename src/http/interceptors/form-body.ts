import type { Interceptor } from "../../chain/interceptor.js";
import { decodeAs } from "../../support/decode-text.js";
import { aPositiveCount, checkOptions } from "../../support/options.js";
import type { Schema } from "../../support/schema.js";
import { refuseRequest } from "../http-error.js";
import { type Fields, gatherFields } from "../request/fields.js";
import { charsetOf, type HttpRequest } from "../request/request.js";
import { bodyInterceptor } from "./body.js";
import type { HttpState } from "./http.js";

/** Limits for `formBody`. Past them the answer is a 413. */
export interface FormBodyOptions {
  /** Default 6 MiB, which is all that Lambda can deliver. */
  maxBytes?: number;
  /** Default 10,000. */
  maxFields?: number;
}

/** `URLSearchParams` would read every escape as UTF-8 and garble those that are not. */
function unescapeField(field: string, charset: string): string {
  const spaced = field.replaceAll("+", " ");
  if (!spaced.includes("%")) return spaced;
  // Characters that were sent unescaped go back to bytes too, so that a field is decoded in one piece.
  const raw = /^utf-?8$/.test(charset) ? Buffer.from(spaced).toString("latin1") : spaced;
  if (/[\u0100-\uffff]/.test(raw)) throw refuseRequest(400, `A field mixes escapes with unescaped ${charset} text`);
  const bytes = raw.replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
  return decodeAs(Buffer.from(bytes, "latin1"), charset, refuseRequest);
}

function parseForm(request: HttpRequest, maxFields: number): Fields<string> {
  const declared = charsetOf(request.headers["content-type"]) ?? "utf-8";
  // Escapes stand for UTF-8 even in a UTF-16 document.
  const charset = declared.startsWith("utf-16") ? "utf-8" : declared;
  const pairs = request.text().split("&", maxFields + 1);
  if (pairs.length > maxFields) throw refuseRequest(413, `The form has more than ${maxFields} fields`);
  return gatherFields(
    pairs.filter(Boolean).map((pair) => {
      const name = pair.split("=", 1)[0] as string;
      return [unescapeField(name, charset), unescapeField(pair.slice(name.length + 1), charset)] as const;
    }),
  );
}

/**
 * Provides a URL-encoded form as `state.body`, checked and typed by a schema if one is given. Values are strings, and
 * a repeated name has an array.
 *
 * @example
 * formBody(z.object({ email: z.email(), age: z.coerce.number() }))
 */
export function formBody<Body = Fields<string> | undefined>(
  schema?: Schema<Body>,
  options: FormBodyOptions = {},
): Interceptor<unknown, HttpState, { body: NoInfer<Body> }> {
  checkOptions("formBody", options, { maxBytes: aPositiveCount, maxFields: aPositiveCount });
  const { maxBytes, maxFields = 10_000 } = options;
  return bodyInterceptor(schema, {
    name: "formBody",
    mediaType: "application/x-www-form-urlencoded",
    accepts: /^\s*application\/x-www-form-urlencoded\s*(;|$)/i,
    maxBytes,
    parse: (request) => parseForm(request, maxFields),
  });
}

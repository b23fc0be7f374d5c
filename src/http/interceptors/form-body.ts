import type { Schema } from "../../payloads/schema.js";
import { aPositiveCount, checkOptions } from "../../utils/options.js";
import type { Providing } from "../http-state.js";
import { charsetOf } from "../request/body.js";
import { checkFields } from "../request/check-fields.js";
import type { Fields } from "../request/fields.js";
import { aCharset, charsetFieldOf, inUtf8Or, parseForm } from "../request/form.js";
import { bodyInterceptor } from "./body-interceptor.js";

/** Options for `formBody`. Past a limit the answer is a 413. */
export interface FormBodyOptions {
  /** After any decompression. Default 6 MiB, which is all that Lambda can deliver. */
  maxBytes?: number;
  /** Default 10,000. */
  maxFields?: number;
  /** For a form that declares no charset and is not UTF-8. */
  charset?: string;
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
): NoInfer<Providing<{ body: Body }>> {
  checkOptions("formBody", options, { maxBytes: aPositiveCount, maxFields: aPositiveCount, charset: aCharset });
  const { maxBytes, maxFields = 10_000, charset: fallback } = options;
  return bodyInterceptor<Body, Fields<string>>(schema, {
    name: "formBody",
    mediaTypes: ["application/x-www-form-urlencoded"],
    maxBytes,
    parse(body, contentType) {
      const declared = charsetOf(contentType) ?? charsetFieldOf(body);
      const read = (charset: string) => parseForm(body, charset, maxFields);
      return declared ? read(declared) : inUtf8Or(fallback, read);
    },
    check: checkFields,
  });
}

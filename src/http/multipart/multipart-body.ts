import type { Schema } from "../../payloads/schema.js";
import { aPositiveCount, checkOptions } from "../../utils/options.js";
import type { Providing } from "../http-state.js";
import { bodyInterceptor } from "../interceptors/body-interceptor.js";
import { checkFields } from "../request/check-fields.js";
import type { Fields } from "../request/fields.js";
import { aCharset } from "../request/form.js";
import { type FormReading, readForm, type UploadedFile } from "./read-form.js";

/** Options for `multipartBody`. Past a limit the answer is a 413. */
export interface MultipartBodyOptions extends FormReading {
  /** For the whole body, after any decompression. Default 6 MiB, which is all that Lambda can deliver. */
  maxBytes?: number | undefined;
}

/**
 * Provides a `multipart/form-data` body as `state.body`: text fields and files by name, with an array for a repeated
 * name. It works in memory, so there is nothing to clean up.
 *
 * @example
 * multipartBody(z.object({ photo: z.object({ filename: z.string(), bytes: z.instanceof(Uint8Array) }) }))
 */
export function multipartBody<Body = Fields<string | UploadedFile> | undefined>(
  schema?: Schema<Body>,
  options: MultipartBodyOptions = {},
): NoInfer<Providing<{ body: Body }>> {
  checkOptions("multipartBody", options, {
    maxBytes: aPositiveCount,
    maxPartBytes: aPositiveCount,
    maxParts: aPositiveCount,
    charset: aCharset,
  });
  return bodyInterceptor<Body, Fields<string | UploadedFile>>(schema, {
    name: "multipartBody",
    mediaTypes: ["multipart/form-data"],
    maxBytes: options.maxBytes,
    parse: (body, contentType) => readForm(body.bytes(), contentType, options),
    check: checkFields,
  });
}

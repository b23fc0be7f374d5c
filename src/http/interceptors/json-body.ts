import { type JsonOptions, jsonRules, parseJson } from "../../payloads/parse-json.js";
import { runSchema, type Schema } from "../../payloads/schema.js";
import { aPositiveCount, checkOptions, type Rule } from "../../utils/options.js";
import { refuseRequest } from "../http-error.js";
import type { Providing } from "../http-state.js";
import { bodyInterceptor } from "./body-interceptor.js";

/** Options for `jsonBody`. Past a limit the answer is a 413. */
export interface JsonBodyOptions extends JsonOptions {
  /** After any decompression. Default 6 MiB, which is all that Lambda can deliver. */
  maxBytes?: number;
  /** How deeply arrays and objects may nest. Default 128. */
  maxDepth?: number;
  /** More media types to read as JSON. SNS and `sendBeacon` send it as `text/plain`. */
  mediaTypes?: readonly string[];
}

const someMediaTypes: Rule = {
  accepts: (value) => Array.isArray(value) && value.every((type) => /^[\w.-]+\/[\w.+-]+$/.test(type)),
  expected: 'an array of media types, such as ["text/plain"]',
};

/**
 * Provides the JSON body as `state.body`, checked and typed by a schema if one is given.
 *
 * @example
 * jsonBody(z.object({ item: z.string(), quantity: z.int().positive() }))
 */
export function jsonBody<Body = unknown>(
  schema?: Schema<Body>,
  options: JsonBodyOptions = {},
): NoInfer<Providing<{ body: Body }>> {
  checkOptions("jsonBody", options, {
    maxBytes: aPositiveCount,
    maxDepth: aPositiveCount,
    mediaTypes: someMediaTypes,
    ...jsonRules,
  });
  const { maxBytes, mediaTypes = [], ...reading } = options;
  return bodyInterceptor(schema, {
    name: "jsonBody",
    mediaTypes: ["application/json", ...mediaTypes.map((type) => type.toLowerCase())],
    alsoAccepts: /^[\w.-]+\/\S+\+json$/,
    maxBytes,
    parse: (body) => parseJson(body.text({ isJson: true }), refuseRequest, reading),
    check: runSchema,
  });
}

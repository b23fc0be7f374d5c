import type { Interceptor } from "../../chain/interceptor.js";
import { aPositiveCount, checkOptions } from "../../support/options.js";
import { defaultMaxDepth, parseJson } from "../../support/parse-json.js";
import type { Schema } from "../../support/schema.js";
import { refuseRequest } from "../http-error.js";
import { bodyInterceptor } from "./body.js";
import type { HttpState } from "./http.js";

/** Limits for `jsonBody`. Past them the answer is a 413. */
export interface JsonBodyOptions {
  /** Default 6 MiB, which is all that Lambda can deliver. */
  maxBytes?: number;
  /** How deeply arrays and objects may nest. Default 128. */
  maxDepth?: number;
}

/**
 * Provides the JSON body as `state.body`, checked and typed by a schema if one is given.
 *
 * @example
 * jsonBody(z.object({ item: z.string(), quantity: z.int().positive() }))
 */
export function jsonBody<Body = unknown>(
  schema?: Schema<Body>,
  options: JsonBodyOptions = {},
): Interceptor<unknown, HttpState, { body: NoInfer<Body> }> {
  checkOptions("jsonBody", options, { maxBytes: aPositiveCount, maxDepth: aPositiveCount });
  const { maxBytes, maxDepth = defaultMaxDepth } = options;
  return bodyInterceptor(schema, {
    name: "jsonBody",
    mediaType: "application/json",
    accepts: /^\s*(application\/json|[\w.-]+\/[^\s;]+\+json)\s*(;|$)/i,
    maxBytes,
    parse: (request) => parseJson(request.text(), maxDepth, refuseRequest),
  });
}

import type { Interceptor } from "../../engine/chain/interceptor.js";
import { aSchema, plainIssues, type Schema, type SchemaResult } from "../../payloads/schema.js";
import { andThen } from "../../utils/and-then.js";
import type { Awaitable } from "../../utils/awaitable.js";
import { check } from "../../utils/options.js";
import { refuseRequest, unprocessable } from "../http-error.js";
import { exchangeOf, type HttpState } from "../http-state.js";
import { defaultMaxBytes, type RequestBody, readBody } from "../request/body.js";
import type { EventRequest } from "../request/request.js";

/** What one body interceptor accepts, and how it reads that. */
export interface BodyFormat<Parsed> {
  name: string;
  /** The media types to ask for, in lower case. */
  mediaTypes: readonly string[];
  /** Further ones that are accepted. */
  alsoAccepts?: RegExp;
  maxBytes: number | undefined;
  parse(body: RequestBody, contentType: string): Parsed;
  check<Output>(schema: Schema<Output> | undefined, parsed: Parsed | undefined): Awaitable<SchemaResult<Output>>;
}

function parseBody<Parsed>(request: EventRequest, format: BodyFormat<Parsed>): Parsed | undefined {
  const { mediaTypes, maxBytes = defaultMaxBytes } = format;
  const { size } = request;
  if (size === 0) return undefined;
  const contentType = request.header("content-type") ?? "";
  if (!mediaTypes.includes(contentType)) {
    const mediaType = (contentType.split(";", 1)[0] as string).trim().toLowerCase();
    if (!mediaTypes.includes(mediaType) && !format.alsoAccepts?.test(mediaType)) {
      throw refuseRequest(415, `Content-Type must be ${mediaTypes.join(" or ")}`);
    }
  }
  if (size > maxBytes) throw refuseRequest(413, `The body is larger than ${maxBytes} bytes`);
  return format.parse(readBody(request, maxBytes), contentType);
}

/** An interceptor that provides the parsed body. A request with no body gives `undefined`, and the schema decides. */
export function bodyInterceptor<Body, Parsed>(
  schema: Schema<Body> | undefined,
  format: BodyFormat<Parsed>,
): Interceptor<unknown, HttpState, { body: Body }> {
  const { name } = format;
  check(name, "schema", schema, aSchema);
  return {
    name,
    openApi: {
      body: { mediaTypes: format.mediaTypes, schema },
      responses: {
        400: "The body cannot be read",
        413: "The body is past a limit",
        415: "The body's media type, charset or coding is not accepted",
        ...(schema && { 422: "The body does not match its schema" }),
      },
    },
    preHandle(invocation) {
      const parsed = parseBody(exchangeOf(name, invocation).request, format);
      return andThen(format.check(schema, parsed), (result) => {
        if (result.issues) throw unprocessable(plainIssues(result.issues));
        return invocation.provide({ body: result.value });
      });
    },
  };
}

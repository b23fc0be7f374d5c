import { type Awaitable, andThen } from "../../chain/awaitable.js";
import type { Interceptor } from "../../chain/interceptor.js";
import { check } from "../../support/options.js";
import { aSchema, type Issue, plainIssues, runSchema, type Schema } from "../../support/schema.js";
import { HttpError, refuseRequest } from "../http-error.js";
import type { HttpRequest } from "../request/request.js";
import { type HttpState, httpStateOf } from "./http.js";

/** What one body interceptor accepts, and how it reads that. */
export interface BodyFormat {
  name: string;
  /** The media type to ask for, and the test for `Content-Type`. */
  mediaType: string;
  accepts: RegExp;
  maxBytes: number | undefined;
  parse(request: HttpRequest): Awaitable<unknown>;
}

/** The 422 for input that failed its schema. */
export const unprocessable = (issues: Issue[]): HttpError =>
  new HttpError(422, "The request does not match its schema", { extensions: { issues } });

function readBody(request: HttpRequest, format: BodyFormat): Awaitable<unknown> {
  // By default as much as Lambda can deliver.
  const { maxBytes = 6_291_456 } = format;
  const { size } = request;
  if (size === 0) return undefined;
  if (!format.accepts.test(request.header("content-type") ?? ""))
    throw refuseRequest(415, `Content-Type must be ${format.mediaType}`);
  if (size > maxBytes) throw refuseRequest(413, `The body is larger than ${maxBytes} bytes`);
  return format.parse(request);
}

/** An interceptor that provides the parsed body. A request with no body gives `undefined`, and the schema decides. */
export function bodyInterceptor<Body>(
  schema: Schema<Body> | undefined,
  format: BodyFormat,
): Interceptor<unknown, HttpState, { body: Body }> {
  const { name } = format;
  check(name, "schema", schema, aSchema);
  return {
    name,
    preHandle: (invocation) =>
      andThen(readBody(httpStateOf(name, invocation).request, format), (parsed) =>
        andThen(runSchema(schema, parsed), (result) => {
          if (result.issues) throw unprocessable(plainIssues(result.issues));
          return invocation.provide({ body: result.value });
        }),
      ),
  };
}

import type { RenderedResponse } from "./render.js";
import type { EventRequest } from "./request.js";
import { maxLambdaResultBytes } from "./response.js";
import type { HttpResult } from "./sources/source.js";

/** Writes a response as the request's source needs it. For a streamed response the body is left as it is. */
export function encode(response: RenderedResponse, request: EventRequest, streamed: boolean): HttpResult {
  const { statusCode } = response;
  const { dialect, source } = request;
  const bodiless = request.method === "HEAD" || statusCode === 204 || statusCode === 205 || statusCode === 304;
  const body = bodiless ? "" : response.body;
  const result: HttpResult = { statusCode, body: body as string, isBase64Encoded: false };
  dialect.writeHead(result, response, source);
  if (streamed) return result;

  if (typeof body !== "string") {
    result.body = (body as Buffer).toString("base64");
    result.isBase64Encoded = true;
  }
  const limit = dialect.maxResultBytes ?? maxLambdaResultBytes;
  // JSON takes at most six bytes for a character, so most results need no measuring.
  const size = result.body.length > limit / 8 ? Buffer.byteLength(JSON.stringify(result)) : 0;
  if (size > limit) throw new RangeError(`The response is ${size} bytes, over the limit of ${limit} for ${source}`);
  return result;
}

import { type BodyStream, isStream } from "../../support/body-stream.js";
import { asBytes, isWebResponse } from "../../support/bytes.js";
import { addHeader, type HeadersInput, type ResponseHead } from "./headers.js";

/** Any result in one form, with the staged headers merged in. It is itself a valid result. */
export interface RenderedResponse extends ResponseHead {
  statusCode: number;
  /** A stream only under `withStreamingInterceptors`. */
  body: string | Uint8Array | BodyStream;
}

interface ProxyResult {
  statusCode?: number;
  headers?: HeadersInput | Iterable<[string, string]>;
  multiValueHeaders?: HeadersInput;
  cookies?: string[];
  body?: unknown;
  isBase64Encoded?: boolean;
}

function fromWebResponse({ status, headers, body, url }: Response): ProxyResult {
  // fetch() has decompressed the body of a response that has a URL, but left the headers that describe it.
  const stale = (name: string) => url && /^content-(encoding|length)$/.test(name);
  return { statusCode: status, headers: [...headers].filter(([name]) => !stale(name)), body };
}

/** Sets the body, and gives the media type that its kind implies. */
function setBody(response: RenderedResponse, body: unknown): string | undefined {
  if (body === undefined || body === null) return undefined;
  if (typeof body === "string") {
    response.body = body;
    return "text/plain; charset=utf-8";
  }
  const binary = isStream(body) ? body : asBytes(body);
  response.body = binary ?? JSON.stringify(body);
  if (response.body === undefined) throw new TypeError(`A ${typeof body} cannot be sent as JSON`);
  return binary ? "application/octet-stream" : "application/json";
}

function copyProxyResult(response: RenderedResponse, result: ProxyResult): string | undefined {
  const { statusCode = 200, headers, multiValueHeaders, cookies, body, isBase64Encoded } = result;
  if (!(Number.isInteger(statusCode) && statusCode >= 100 && statusCode < 600)) {
    throw new RangeError(`${statusCode} is not an HTTP status: wrap data that has a statusCode in json()`);
  }
  response.statusCode = statusCode;
  const own: ResponseHead = { headers: {}, cookies: response.cookies };
  for (const map of [multiValueHeaders, headers]) {
    if (map)
      for (const [name, value] of Symbol.iterator in map ? map : Object.entries(map)) addHeader(own, name, value);
  }
  addHeader(own, "set-cookie", cookies);
  // A staged length was for the body before it was encoded.
  if (own.headers["content-encoding"]) delete response.headers["content-length"];
  for (const name in own.headers) addHeader(response, name, own.headers[name], true);
  // A response that is rendered a second time already has the staged cookies.
  if (own.cookies.length > 1) response.cookies = [...new Set(own.cookies)];
  if (typeof body !== "string") return setBody(response, body);
  // A proxy result's text may be JSON, HTML or anything, so its type stays the source's default.
  response.body = isBase64Encoded ? Buffer.from(body, "base64") : body;
  return undefined;
}

/** Whether a result is a response, as opposed to a body. A stream can have a `statusCode` of its own, as S3's does. */
export function isResponse(result: unknown): result is ProxyResult | Response {
  const { statusCode, body } = (result ?? 0) as ProxyResult;
  return typeof statusCode === "number" ? !isStream(result) : isWebResponse(result) || isStream(body);
}

/** Renders any result. The result's own headers win over the staged ones, but `Vary` and cookies merge. */
export function render(result: unknown, staged: ResponseHead): RenderedResponse {
  const response: RenderedResponse = {
    statusCode: 200,
    headers: { ...staged.headers },
    cookies: [...staged.cookies],
    body: "",
  };
  let impliedType: string | undefined;
  if (isResponse(result)) {
    impliedType = copyProxyResult(response, isWebResponse(result) ? fromWebResponse(result) : result);
  } else {
    impliedType = setBody(response, result);
    if (!impliedType) response.statusCode = 204;
  }
  if (impliedType) response.headers["content-type"] ??= impliedType;
  return response;
}

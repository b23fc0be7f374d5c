import { isResponse, isWebResponse } from "../../engine/outcome/status.js";
import { asBytes, type BodyStream, isBlob, isStream } from "../../utils/bytes.js";
import { addHeader, type HeadersInput, type HeaderValue, type ResponseHead } from "./headers.js";
import { toJson } from "./to-json.js";

/** Any result in one form, with the staged headers merged in. It is itself a valid result. */
export interface RenderedResponse extends ResponseHead {
  statusCode: number;
  /** A stream only under `withStreamingInterceptors`. */
  body: string | Uint8Array | BodyStream;
}

type HeaderMap = HeadersInput | Iterable<[string, HeaderValue | undefined]>;

interface ProxyResult {
  statusCode?: number | string;
  headers?: HeaderMap;
  multiValueHeaders?: HeaderMap;
  cookies?: string[];
  body?: unknown;
  isBase64Encoded?: boolean | string;
}

/** With these, a cache would keep a failure or take it for part of a file. */
const cachingHeaders = [
  "accept-ranges",
  "cache-control",
  "cdn-cache-control",
  "content-range",
  "etag",
  "expires",
  "last-modified",
  "surrogate-control",
];

/** Renders any result. The result's own headers win over the staged ones, but `Vary` and cookies merge. */
export function render(result: unknown, staged: ResponseHead): RenderedResponse {
  const response: RenderedResponse = {
    statusCode: 200,
    headers: { ...staged.headers },
    cookies: [...staged.cookies],
    body: "",
  };
  if (isResponse(result))
    copyProxyResult(response, isWebResponse(result) ? fromWebResponse(result) : (result as ProxyResult));
  else if (result === undefined || result === null) response.statusCode = 204;
  else setBody(response, result);
  return response;
}

function fromWebResponse({ status, headers, body, url }: Response): ProxyResult {
  // fetch() has decompressed the body of a response that has a URL, but left the headers that describe it.
  const stale = url ? ["content-encoding", "content-length"] : [];
  return { statusCode: status, headers: [...headers].filter(([name]) => !stale.includes(name)), body };
}

/** Sets the body and, unless the response has one, the media type that its kind implies. */
function setBody(response: RenderedResponse, body: unknown): void {
  const { headers } = response;
  if (typeof body === "string") {
    response.body = body;
    headers["content-type"] ??= "text/plain; charset=utf-8";
    return;
  }
  if (isBlob(body)) {
    response.body = body.stream();
    headers["content-type"] ??= body.type || "application/octet-stream";
    return;
  }
  const binary = isStream(body) ? body : asBytes(body);
  const content = binary ?? toJson(body);
  if (content === undefined) throw new TypeError(`A ${typeof body} cannot be sent as JSON`);
  response.body = content;
  headers["content-type"] ??= binary ? "application/octet-stream" : "application/json";
}

function copyProxyResult(response: RenderedResponse, result: ProxyResult): void {
  const { statusCode = 200, body, isBase64Encoded } = result;
  const status = Number(statusCode);
  if (!(Number.isInteger(status) && status >= 100 && status < 600)) {
    throw new RangeError(`${statusCode} is not an HTTP status: wrap data that has a statusCode in json()`);
  }
  response.statusCode = status;
  if (status >= 500) dropCaching(response.headers);
  mergeHead(response, headOf(result));

  const isBase64 = isBase64Encoded && isBase64Encoded !== "false";
  // A proxy result's text may be JSON, HTML or anything, so its type stays the source's default.
  if (typeof body === "string") response.body = isBase64 ? Buffer.from(body, "base64") : body;
  else if (body !== undefined && body !== null) setBody(response, body);
}

function dropCaching(headers: Record<string, string>): void {
  for (const name of cachingHeaders) {
    if (/\bno-store\b/i.test(headers[name] ?? "")) headers[name] = "no-store";
    else delete headers[name];
  }
}

function headOf({ headers, multiValueHeaders, cookies }: ProxyResult): ResponseHead {
  const head: ResponseHead = { headers: {}, cookies: [] };
  const pairs = [...entriesOf(multiValueHeaders), ...entriesOf(headers)];
  for (const [name, value] of pairs) addHeader(head, name, value);
  addHeader(head, "set-cookie", cookies);
  // Connection names further headers that were meant for one hop only.
  for (const [name, value] of pairs) {
    if (name.toLowerCase() !== "connection") continue;
    for (const named of String(value).split(",")) delete head.headers[named.trim().toLowerCase()];
  }
  return head;
}

function entriesOf(map: HeaderMap | undefined): Iterable<[string, HeaderValue | undefined]> {
  if (!map) return [];
  return Symbol.iterator in map ? map : Object.entries(map);
}

function mergeHead(response: RenderedResponse, own: ResponseHead): void {
  // A staged length was for the body before it was encoded.
  if (own.headers["content-encoding"]) delete response.headers["content-length"];
  for (const [name, value] of Object.entries(own.headers)) addHeader(response, name, value, true);
  // A response that is rendered a second time already has the staged cookies.
  if (own.cookies.length > 0) response.cookies = [...new Set([...response.cookies, ...own.cookies])];
}

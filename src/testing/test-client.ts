import { brotliDecompressSync, gunzipSync, inflateSync } from "node:zlib";
import { isStreaming } from "../engine/wrapping/streaming-mark.js";
import type { HttpSource } from "../http/sources/source.js";
import { aCount, aFunction, anObject, aString, check, checkOptions } from "../utils/options.js";
import { type HttpEventInit, httpEvent } from "./http-event.js";
import { type InvokeOptions, invoke } from "./invoke.js";
import { invokeStreaming } from "./invoke-streaming.js";
import { readResponse, type TestResponse } from "./read-response.js";

/** Options for `testClient`. */
export interface TestClientOptions extends InvokeOptions {
  /** Default `"http-api-v2"`, or `"function-url"` for a streaming handler. */
  source?: HttpSource | undefined;
  /** Sent with every request, unless it has its own by that name. A request removes one by setting it to `undefined`. */
  headers?: HttpEventInit["headers"];
}

/** All that `httpEvent` takes. The body may also be a `FormData`. */
type Send<Fixed extends string> = (path: string, init?: Omit<HttpEventInit, Fixed>) => Promise<TestResponse>;

/** Sends requests to one handler. */
export interface TestClient extends Record<"get" | "post" | "put" | "patch" | "delete", Send<"path" | "method">> {
  /** For any `method`. */
  request: Send<"path">;
}

const decoders: Record<string, (bytes: Uint8Array) => Buffer> = {
  gzip: gunzipSync,
  br: brotliDecompressSync,
  deflate: inflateSync,
};

function decompressed(response: TestResponse): TestResponse {
  const { status, headers, cookies, bytes } = response;
  const decode = decoders[headers["content-encoding"]?.toLowerCase() ?? ""];
  return decode && bytes.length > 0
    ? readResponse({ statusCode: status, headers, cookies, body: decode(bytes) })
    : response;
}

/** Later headers replace earlier ones, in whatever case they are written. */
function mergeHeaders(...all: HttpEventInit["headers"][]): NonNullable<HttpEventInit["headers"]> {
  const pairs = all.flatMap((headers) => Object.entries(headers ?? {}));
  return Object.fromEntries(new Map(pairs.map((pair) => [pair[0].toLowerCase(), pair])).values());
}

/** No real request is without headers, and `csrf` refuses an event that is. */
const withSomeHeader = (headers: NonNullable<HttpEventInit["headers"]>) =>
  Object.values(headers).some((value) => value !== undefined) ? headers : { host: "localhost" };

async function withFormEncoded(init: HttpEventInit): Promise<HttpEventInit> {
  if (Object.prototype.toString.call(init.body) !== "[object FormData]") return init;
  const encoded = new Response(init.body as FormData);
  const headers = mergeHeaders(init.headers, Object.fromEntries(encoded.headers));
  return { ...init, headers, body: await encoded.arrayBuffer() };
}

/**
 * Calls a buffered or streaming handler as a client would, through a source's events, and decompresses what comes back.
 *
 * @example
 * const client = testClient(handler, { headers: { authorization: "Bearer ada" } });
 * const { status, json } = await client.post("/orders", { body: { item: "tea" } });
 */
export function testClient(handler: (...parameters: never[]) => unknown, options: TestClientOptions = {}): TestClient {
  check("testClient", "handler", handler, { ...aFunction, expected: "a function: for a router, give its handler" });
  checkOptions("testClient", options, { source: aString, headers: anObject, timeoutMs: aCount, context: anObject });
  const { source = isStreaming(handler) ? "function-url" : "http-api-v2", headers, ...invokeOptions } = options;

  async function request(path: string, given: HttpEventInit = {}): Promise<TestResponse> {
    const init = await withFormEncoded({
      source,
      ...given,
      path,
      headers: withSomeHeader(mergeHeaders(headers, given.headers)),
    });
    const event = httpEvent(init);
    if (isStreaming(handler)) return decompressed(await invokeStreaming(handler as never, event, invokeOptions));
    const response = readResponse(await invoke(handler as never, event, invokeOptions));
    const getsDefaultType = response.bytes.length > 0 && (init.source === "function-url" || init.source === "rest");
    if (getsDefaultType) response.headers["content-type"] ??= "application/json";
    return decompressed(response);
  }

  const sending = (method: string) => (path: string, init?: HttpEventInit) => request(path, { ...init, method });
  return {
    request,
    get: sending("GET"),
    post: sending("POST"),
    put: sending("PUT"),
    patch: sending("PATCH"),
    delete: sending("DELETE"),
  };
}

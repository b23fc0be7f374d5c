import type { Invocation } from "../engine/chain/invocation.js";
import { slot } from "../engine/chain/slot.js";
import { checkOptions, type Rule } from "../utils/options.js";
import { percentEncode } from "../utils/text.js";
import { refuseRequest } from "./http-error.js";
import { exchangeOf, type HttpState } from "./http-state.js";
import { exactBytesOf, readBody } from "./request/body.js";
import { codingsIn } from "./request/decompress.js";
import type { EventRequest, HttpRequest } from "./request/request.js";
import { hopByHop, toByteString } from "./response/headers.js";
import { targetOf, targetSlot } from "./routing/target.js";

/** Options for `webRequest`. */
export interface WebRequestOptions {
  /** The origin that clients use, such as `https://shop.example`, behind a proxy or CloudFront. Default: from `Host`. */
  origin?: string | undefined;
}

/** Held until the end, since the signal of a `Request` that has been garbage collected never fires. */
const webRequestsSlot = /* @__PURE__ */ slot<Request[]>("webRequests");

const anOrigin: Rule = {
  accepts: (value) => typeof value === "string" && /^https?:\/\/[^/\\?#@]+\/?$/i.test(value) && URL.canParse(value),
  expected: "an origin with no path, such as https://shop.example",
};

/** They describe the body as it was sent, and not as it is passed on. */
const bodyHeaders = ["content-encoding", "content-length"];

/** A `Host` with anything else in it could change where the URL's path starts. */
function originOf(request: HttpRequest): string {
  const protocol = request.header("x-forwarded-proto") === "http" ? "http" : "https";
  const origin = `${protocol}://${request.header("host") ?? ""}`;
  return /^https?:\/\/[\w.:[\]-]+$/.test(origin) && URL.canParse(origin) ? origin : `${protocol}://localhost`;
}

/** Escapes a decoded segment, so that decoding it once gives it back. Apps match on characters such as `:` and `,` unescaped. */
const escapeSegment = (segment: string): string => segment.replace(/[^\w.~!$&'()*+,;=:@-]+/g, percentEncode);

function urlOf(request: EventRequest, origin: string, segments: readonly string[]): URL {
  const slash = segments.length > 0 && request.path.endsWith("/") ? "/" : "";
  const url = new URL(`${new URL(origin).origin}/${segments.map(escapeSegment).join("/")}${slash}`);
  const read = url.pathname.split("/").filter(Boolean).map(decodeURIComponent);
  // An app that decodes its path once more than it should would take an escaped dot segment for a real one.
  const hasEscapedDots = segments.some((segment) => /(^|[/\\]|%2f|%5c)(\.|%2e){1,2}($|[/\\]|%2f|%5c)/i.test(segment));
  if (hasEscapedDots || read.length !== segments.length || read.some((segment, place) => segment !== segments[place])) {
    throw refuseRequest(400, "The path would be read differently as a URL");
  }
  url.search = request.search;
  return url;
}

/** Without a `Content-Encoding`, a gzip file is what the client means to send. */
function bodyOf(request: EventRequest): Buffer | undefined {
  if (request.method === "GET" || request.method === "HEAD") return undefined;
  const isEncoded = codingsIn(request.header("content-encoding")).length > 0;
  return isEncoded ? readBody(request).bytes() : exactBytesOf(request);
}

/**
 * The request as a web `Request`, with the invocation's `signal`, so that Hono, tRPC or an MCP server can be the handler. Its
 * URL has exactly the segments that the guards saw. Using the class loads Node's fetch, which slows a cold start.
 *
 * @example
 * api.route("ANY /**", [login], (invocation) => app.fetch(webRequest(invocation)));
 */
export function webRequest(invocation: Invocation<unknown, HttpState>, options: WebRequestOptions = {}): Request {
  checkOptions("webRequest", options, { origin: anOrigin });
  const { request } = exchangeOf("webRequest", invocation);
  const { method } = request;
  if (["CONNECT", "TRACE", "TRACK"].includes(method)) throw refuseRequest(405, "This method is not supported");
  const url = urlOf(
    request,
    options.origin ?? originOf(request),
    (targetSlot.get(invocation) ?? targetOf(request)).segments,
  );
  const bytes = bodyOf(request);

  const headers = new Headers();
  for (const [name, value = ""] of Object.entries(request.headers)) {
    if (hopByHop.has(name) || bodyHeaders.includes(name) || name.startsWith(":")) continue;
    try {
      headers.set(name, toByteString(value));
    } catch {
      throw refuseRequest(400, "A header has a character that is not allowed");
    }
  }
  if (bytes?.length) headers.set("content-length", `${bytes.length}`);
  if (options.origin) headers.set("host", url.host);
  const made = new Request(url, { method, headers, body: bytes?.length ? bytes : null, signal: invocation.signal });
  webRequestsSlot.set(invocation, [...(webRequestsSlot.get(invocation) ?? []), made]);
  return made;
}

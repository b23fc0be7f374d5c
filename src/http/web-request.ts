import { internalsOf } from "../chain/internals.js";
import type { Invocation } from "../chain/invocation.js";
import { percentEncode } from "../support/text.js";
import { refuseRequest } from "./http-error.js";
import { exchangeOf, type HttpState } from "./http-state.js";
import { readBody } from "./request/body.js";
import type { HttpRequest } from "./request/request.js";
import { hopByHop, toByteString } from "./response/headers.js";
import { targetOf } from "./routing/target.js";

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

function urlOf(request: HttpRequest, segments: readonly string[]): URL {
  const slash = segments.length > 0 && request.path.endsWith("/") ? "/" : "";
  const url = new URL(`${originOf(request)}/${segments.map(escapeSegment).join("/")}${slash}`);
  const read = url.pathname.split("/").filter(Boolean).map(decodeURIComponent);
  // An app that decodes its path once more than it should would take an escaped dot segment for a real one.
  const hasEscapedDots = segments.some((segment) => /(^|[/\\]|%2f|%5c)(\.|%2e){1,2}($|[/\\]|%2f|%5c)/i.test(segment));
  if (hasEscapedDots || read.length !== segments.length || read.some((segment, place) => segment !== segments[place])) {
    throw refuseRequest(400, "The path would be read differently as a URL");
  }
  url.search = request.query.toString();
  return url;
}

/**
 * The request as a web `Request`, with the invocation's `signal`, so that Hono, tRPC or an MCP server can be the handler. Its
 * URL has exactly the segments that the guards saw. Using the class loads Node's fetch, which slows a cold start.
 *
 * @example
 * api.route("ANY /**", [login], (invocation) => app.fetch(webRequest(invocation)));
 */
export function webRequest(invocation: Invocation<unknown, HttpState>): Request {
  const { request } = exchangeOf("webRequest", invocation);
  const { method } = request;
  if (["CONNECT", "TRACE", "TRACK"].includes(method)) throw refuseRequest(405, "This method is not supported");
  const url = urlOf(request, (internalsOf(invocation).target ?? targetOf(request)).segments);
  const bytes = method === "GET" || method === "HEAD" ? undefined : readBody(request).bytes();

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
  return new Request(url, { method, headers, body: bytes?.length ? bytes : null, signal: invocation.signal });
}

import { interceptorError } from "../../engine/chain/errors.js";
import type { Interceptor } from "../../engine/chain/interceptor.js";
import { logError } from "../../engine/outcome/log-error.js";
import { checkOptions, type Rule } from "../../utils/options.js";
import { authorizerViewSlot, type HttpState, httpStateOf } from "../http-state.js";
import type { HttpRequest } from "../request/request.js";
import { problem } from "../response/problem.js";

/** Options for `csrf`. */
export interface CsrfOptions {
  /** Other origins whose pages may write, such as `https://app.example.com`. Each is matched exactly. */
  trustedOrigins?: readonly string[] | undefined;
}

const blind = "was given no headers to judge. In an authorizer, use the type REQUEST and not TOKEN";
const safeMethods = ["GET", "HEAD", "OPTIONS"];
const originSyntax = /^[a-z][a-z\d+.-]*:\/\/((?:[\w.-]+|\[[\da-f:]+\])(?::\d+)?)$/i;

const someOrigins: Rule = {
  accepts: (value) => Array.isArray(value) && value.every((origin) => originSyntax.test(origin)),
  expected: "an array of origins like https://app.example.com, with no path or *",
};

/** Origins are compared in the form in which a browser sends them. */
const normalized = (origin: string) => origin.toLowerCase().replace(/^(https:.*):443$|^(http:.*):80$/, "$1$2");

function isFromOwnOrigin(request: HttpRequest): boolean {
  const site = request.header("sec-fetch-site")?.toLowerCase();
  if (site) return site === "same-origin" || site === "none";
  const origin = request.header("origin");
  // Every browser sends one of the two headers with a write, and only a browser adds cookies by itself.
  if (!origin) return true;
  const host = originSyntax.exec(origin)?.[1];
  return host !== undefined && host.toLowerCase() === request.header("host")?.toLowerCase();
}

/**
 * Answers 403 to a write, or a WebSocket handshake, that another site's page has made a browser send. A login by cookie needs it.
 *
 * @example
 * csrf({ trustedOrigins: ["https://app.example.com"] })
 */
export function csrf(options: CsrfOptions = {}): Interceptor<unknown, HttpState> {
  checkOptions("csrf", options, { trustedOrigins: someOrigins });
  const trusted = new Set(options.trustedOrigins?.map(normalized));
  return {
    name: "csrf",
    openApi: ({ method }) =>
      safeMethods.includes(method) ? undefined : { responses: { 403: "The request comes from another site" } },
    preHandle(invocation) {
      const { request } = httpStateOf("csrf", invocation);
      const view = authorizerViewSlot.get(invocation);
      // A WebSocket opens with a GET that carries cookies, and browsers let any page open one.
      const isHandshake = view?.isHandshake || /\bwebsocket\b/i.test(request.header("upgrade") ?? "");
      if (safeMethods.includes(request.method) && !isHandshake) return true;
      if (view?.hasHeaders === false || Object.keys(request.headers).length === 0) {
        logError(invocation, "The request is refused:", interceptorError("csrf", blind));
        return invocation.respond(problem(403, "The request's origin cannot be checked"));
      }
      if (isFromOwnOrigin(request)) return true;
      if (trusted.has(normalized(request.header("origin") ?? ""))) return true;
      return invocation.respond(problem(403, "A request from another origin may not change anything"));
    },
  };
}

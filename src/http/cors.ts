import { type Awaitable, andThen } from "../chain/awaitable.js";
import { check, checkOptions } from "../chain/check-options.js";
import type { Interceptor } from "../chain/interceptor.js";
import { aBoolean, aCount, strings } from "../chain/rules.js";
import { type HttpState, httpStateOf } from "./http.js";

/** Options for `cors`. */
export interface CorsOptions {
  /** `"*"` (the default), origins such as `https://example.com` and `https://*.example.com`, or a test. */
  origins?: "*" | readonly string[] | ((origin: string) => Awaitable<boolean>);
  /** Whether browsers may send cookies. It needs `origins` to be a list or a test. */
  credentials?: boolean;
  /** Default: GET, HEAD, POST, PUT, PATCH and DELETE. */
  methods?: readonly string[];
  /** Request headers to allow. Default: whichever the preflight asks for. */
  allowHeaders?: readonly string[];
  /** Response headers that scripts may read. */
  exposeHeaders?: readonly string[];
  /** How long a browser may keep a preflight's answer. Default 600. */
  maxAgeSeconds?: number;
}

/** A `*` needs two labels after it, so that it cannot cover a whole top-level domain. */
const originSyntax = /^[a-z][\w+.-]*:\/\/([\w.-]*\*[\w-]*(\.[\w-]+){2,}|[\w.-]+|\[[\da-f:]+\])(:\d+)?$/i;

function matcherFor(origins: readonly string[]): (origin: string) => boolean {
  const patterns = origins.map((origin) => {
    check("cors", `origin ${origin}`, origin, [
      () => originSyntax.test(origin),
      "like https://*.example.com, with no path",
    ]);
    return origin
      .replace(/[.+[\]]/g, "\\$&")
      .replace("/*\\.", "/[\\w.-]+\\.")
      .replace("*", "[\\w-]+");
  });
  const pattern = new RegExp(`^(?:${patterns.join("|")})$`, "i");
  return (origin) => pattern.test(origin);
}

/**
 * Answers preflights, and puts CORS headers on every response, errors and timeouts included. List it right after
 * `http()`, before anything that can refuse a request.
 *
 * @example
 * cors({ origins: ["https://shop.example.com", "https://*.preview.example.com"], credentials: true })
 */
export function cors(options: CorsOptions = {}): Interceptor<unknown, HttpState> {
  checkOptions("cors", options, {
    origins: [
      (value) => value === "*" || typeof value === "function" || strings[0](value),
      '"*", an array or a function',
    ],
    credentials: aBoolean,
    methods: strings,
    allowHeaders: strings,
    exposeHeaders: strings,
    maxAgeSeconds: aCount,
  });
  const { origins = "*", credentials, allowHeaders, exposeHeaders, maxAgeSeconds = 600 } = options;
  const methods = options.methods?.join(", ").toUpperCase() ?? "GET, HEAD, POST, PUT, PATCH, DELETE";
  const allows =
    typeof origins === "function" ? origins : origins.includes("*") ? undefined : matcherFor(origins as string[]);
  if (credentials && !allows) throw new TypeError('cors: credentials cannot go with origins "*": list the origins');

  return {
    name: "cors",
    preHandle(invocation) {
      const { request, response } = httpStateOf("cors", invocation);
      const { headers } = request;
      const { origin } = headers;
      const preflight = request.method === "OPTIONS" && origin && headers["access-control-request-method"];
      const stage = (name: string, value?: string | number | boolean | readonly string[]) => {
        if (value || value === 0) response.setHeader(name, value);
      };
      if (allows) response.appendHeader("vary", "Origin");

      return andThen(!allows || (!!origin && allows(origin)), (allowed) => {
        if (allowed === true) {
          stage("access-control-allow-origin", allows ? origin : "*");
          stage("access-control-allow-credentials", credentials);
          if (preflight) {
            stage("access-control-allow-methods", methods);
            stage("access-control-allow-headers", allowHeaders ?? headers["access-control-request-headers"]);
            stage("access-control-max-age", maxAgeSeconds);
            stage("vary", !allowHeaders && "Access-Control-Request-Headers");
          } else {
            stage("access-control-expose-headers", exposeHeaders);
          }
        }
        return !preflight || invocation.respond({ statusCode: 204 });
      });
    },
  };
}

import { type Awaitable, andThen } from "../../chain/awaitable.js";
import type { Interceptor } from "../../chain/interceptor.js";
import { aBoolean, aCount, check, checkOptions, strings } from "../../support/options.js";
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
    check("cors", `origin ${origin}`, origin, {
      accepts: () => originSyntax.test(origin),
      expected: "like https://*.example.com, with no path",
    });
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
    origins: {
      accepts: (value) => value === "*" || typeof value === "function" || strings.accepts(value),
      expected: '"*", an array or a function',
    },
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

  /** Stages the headers for an origin that is allowed. */
  function allow({ request, response }: HttpState, origin: string, preflight: unknown): void {
    response.setHeader("access-control-allow-origin", origin);
    if (credentials) response.setHeader("access-control-allow-credentials", "true");
    if (!preflight) {
      if (exposeHeaders) response.setHeader("access-control-expose-headers", exposeHeaders);
      return;
    }
    response.setHeader("access-control-allow-methods", methods);
    response.setHeader(
      "access-control-allow-headers",
      allowHeaders ?? (request.header("access-control-request-headers") || []),
    );
    response.setHeader("access-control-max-age", maxAgeSeconds);
    if (!allowHeaders) response.appendHeader("vary", "Access-Control-Request-Headers");
  }

  return {
    name: "cors",
    preHandle(invocation) {
      const state = httpStateOf("cors", invocation);
      const { request } = state;
      const origin = request.header("origin");
      const preflight = request.method === "OPTIONS" && origin && request.header("access-control-request-method");
      if (allows) state.response.appendHeader("vary", "Origin");
      return andThen(!allows || (!!origin && allows(origin)), (allowed) => {
        if (allowed === true) allow(state, (allows && origin) || "*", preflight);
        return !preflight || invocation.respond({ statusCode: 204 });
      });
    },
  };
}

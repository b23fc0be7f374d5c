import type { Interceptor } from "../../engine/chain/interceptor.js";
import { andThen } from "../../utils/and-then.js";
import type { Awaitable } from "../../utils/awaitable.js";
import { aBoolean, aCount, check, checkOptions, type Rule, strings } from "../../utils/options.js";
import { type HttpState, httpStateOf } from "../http-state.js";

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
const originSyntax = /^[a-z][\w+.-]*:\/\/([\w.-]*\*[\w-]*(\.[\w-]+){2,}|[\w.-]+|\[[\da-f:]+\])(:\d+)?$/;

/** Only ASCII is folded, since the Kelvin sign's lower case is a plain `k`. */
const inLowerCase = (origin: string) => (Buffer.byteLength(origin) === origin.length ? origin.toLowerCase() : origin);

const anOrigin: Rule = {
  accepts: (value) => originSyntax.test(inLowerCase(String(value))),
  expected: "like https://*.example.com, with no path",
};

/** A `*` that is the whole first label stands for any subdomains, and any other for a part of one label. */
function wildcardPattern(origin: string): RegExp {
  const escaped = origin.replace(/[.+]/g, "\\$&");
  return new RegExp(`^${escaped.replace("/*\\.", "/[\\w.-]+\\.").replace("*", "[\\w-]+")}$`);
}

function matcherFor(origins: readonly string[]): (origin: string) => boolean {
  const exact = new Set<string>();
  const patterns: RegExp[] = [];
  for (const origin of origins) {
    check("cors", `origin ${origin}`, origin, anOrigin);
    if (origin.includes("*")) patterns.push(wildcardPattern(origin.toLowerCase()));
    else exact.add(origin.toLowerCase());
  }
  return (anyCase) => {
    const origin = inLowerCase(anyCase);
    return exact.has(origin) || patterns.some((pattern) => pattern.test(origin));
  };
}

/** The test for an origin, or nothing if every origin is allowed. */
function testFor(origins: NonNullable<CorsOptions["origins"]>): ((origin: string) => Awaitable<boolean>) | undefined {
  if (typeof origins === "function") return origins;
  return origins === "*" || origins.includes("*") ? undefined : matcherFor(origins);
}

const defaultMethods = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE"];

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
  const { origins = "*", credentials = false, allowHeaders, exposeHeaders, maxAgeSeconds = 600 } = options;
  const methods = options.methods?.map((method) => method.toUpperCase()) ?? defaultMethods;
  const allows = testFor(origins);
  if (credentials && !allows) throw new TypeError('cors: credentials cannot go with origins "*": list the origins');
  // With credentials, browsers take "*" for the name of a method or a header.
  const echoesMethod = credentials && methods.includes("*");
  const echoesHeaders = !allowHeaders || (credentials && allowHeaders.includes("*"));

  function allowPreflight({ request, response }: HttpState): void {
    const askedMethod = request.header("access-control-request-method");
    const askedHeaders = request.header("access-control-request-headers") || undefined;
    response.setHeader("access-control-allow-methods", (echoesMethod ? askedMethod : methods) ?? []);
    response.setHeader("access-control-allow-headers", (echoesHeaders ? askedHeaders : allowHeaders) ?? []);
    response.setHeader("access-control-max-age", maxAgeSeconds);
    if (echoesMethod) response.appendHeader("vary", "Access-Control-Request-Method");
    if (echoesHeaders) response.appendHeader("vary", "Access-Control-Request-Headers");
  }

  function allow(state: HttpState, origin: string, isPreflight: boolean): void {
    const { response } = state;
    response.setHeader("access-control-allow-origin", origin);
    if (credentials) response.setHeader("access-control-allow-credentials", "true");
    if (isPreflight) allowPreflight(state);
    else if (exposeHeaders) response.setHeader("access-control-expose-headers", exposeHeaders);
  }

  return {
    name: "cors",
    preHandle(invocation) {
      const state = httpStateOf("cors", invocation);
      const { request } = state;
      const origin = request.header("origin");
      const isPreflight = request.method === "OPTIONS" && !!origin && !!request.header("access-control-request-method");
      const decide = () => (isPreflight ? invocation.respond({ statusCode: 204 }) : true);
      if (!allows) {
        allow(state, "*", isPreflight);
        return decide();
      }
      state.response.appendHeader("vary", "Origin");
      if (!origin) return true;
      return andThen(allows(origin), (isAllowed) => {
        if (isAllowed === true) allow(state, origin, isPreflight);
        return decide();
      });
    },
  };
}

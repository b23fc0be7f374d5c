import { interceptorError } from "../../engine/chain/errors.js";
import type { Interceptor } from "../../engine/chain/interceptor.js";
import type { NoState } from "../../engine/chain/invocation.js";
import type { Link } from "../../engine/chain/plan.js";
import { isErrorStatus } from "../../engine/outcome/status.js";
import type { ApiDescription } from "../../payloads/api-description.js";
import { aBoolean, anObject, aString, checkOptions, type Rule, strings } from "../../utils/options.js";

/** What `operation` says of a route. */
export interface OperationOptions<Meta = Record<string, unknown>> {
  summary?: string;
  description?: string;
  tags?: readonly string[];
  operationId?: string;
  deprecated?: boolean;
  /** Keeps the route out of the document. It is still served, so this is no guard. */
  hidden?: boolean;
  /** The error statuses that the handler itself gives, or a description for each. */
  errors?: readonly number[] | Record<number, string>;
  /** Anything that interceptors should know of the route, as an annotation would tell them in Spring. */
  meta?: Meta;
}

/** What `operation` tells `openApi`. */
export interface OperationDescription extends ApiDescription {
  hidden?: boolean | undefined;
}

/** The `state.route` of a route that has an `operation`. */
export interface RouteInfo<Meta = Record<string, unknown>> {
  /** As it was registered, so it may be `ANY`, and is `GET` for a HEAD request. */
  readonly method: string;
  /** With the prefixes of its groups. */
  readonly pattern: string;
  readonly meta: Meta;
}

/** Under this key an `operation` keeps its `meta` for the router. */
const metaKey: unique symbol = /* @__PURE__ */ Symbol.for("lambda-interceptors.meta");

const errorStatuses: Rule = {
  accepts: (value) =>
    anObject.accepts(value) &&
    (Array.isArray(value) ? value : Object.keys(value as object).map(Number)).every(isErrorStatus),
  expected: "statuses from 400 to 599, or an object with a description for each",
};

/**
 * Describes a route for `openApi`. Every interceptor of that route, the shared ones too, can then read `state.route`.
 *
 * @example
 * orders.route("DELETE /{id}", [operation({ summary: "Cancel an order", errors: [404], meta: { role: "admin" } })], cancel);
 */
export function operation<Meta extends object = Record<string, unknown>>(
  options: OperationOptions<Meta>,
): Interceptor<unknown, NoState, { route: RouteInfo<NoInfer<Meta>> }> {
  checkOptions("operation", options, {
    summary: aString,
    description: aString,
    tags: strings,
    operationId: aString,
    deprecated: aBoolean,
    hidden: aBoolean,
    errors: errorStatuses,
    meta: anObject,
  });
  const { errors = [], meta = {}, ...texts } = options;
  const responses = Array.isArray(errors) ? Object.fromEntries(errors.map((status) => [status, ""])) : errors;
  const interceptor: Interceptor & { [metaKey]: object } = {
    name: "operation",
    openApi: { ...texts, responses },
    [metaKey]: meta,
    preHandle({ state }) {
      // A guard that goes by `meta` has already run, and found none.
      if (!("route" in state))
        throw interceptorError("operation", "must be listed directly, on a router, a group or a route");
      return true;
    },
  };
  return interceptor as never;
}

/** The `state.route` for a chain that has an `operation`. A route's `meta` is laid over its groups'. */
export function routeInfoOf(method: string, pattern: string, links: readonly Link[]): RouteInfo | undefined {
  const metas = links.flatMap(({ interceptor }) => (metaKey in interceptor ? [interceptor[metaKey]] : []));
  if (metas.length === 0) return undefined;
  const meta = metas.length === 1 ? metas[0] : Object.assign({}, ...metas);
  return Object.freeze({ method, pattern, meta });
}

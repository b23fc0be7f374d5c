import type { Context } from "aws-lambda";
import { dispatch } from "../../chain/dispatch.js";
import type { EventOf, InterceptorList, Ordered, ResultOf, StateOf, UnlessInline } from "../../chain/inference.js";
import { internalsOf } from "../../chain/internals.js";
import type { Invocation } from "../../chain/invocation.js";
import type { ChainOptions, Plan } from "../../chain/plan.js";
import { outerInvocationIn, startChain } from "../../chain/start-chain.js";
import { makePlan } from "../../support/make-plan.js";
import { aString } from "../../support/options.js";
import { HttpError } from "../http-error.js";
import { readRequest } from "../request/read-request.js";
import { capture, type ParamsOf, parsePattern } from "./pattern.js";
import { RouteTable } from "./route-table.js";
import { type Target, targetOf } from "./target.js";

/** Options for `router`, beside those of any chain. */
export interface RouterOptions extends ChainOptions {
  /** A custom domain's base path, such as `/shop`. It is dropped from paths that start with it. */
  basePath?: string | undefined;
}

type SharedState<Shared, Text extends string> = StateOf<Shared, { params: ParamsOf<Text> }>;

/** Adds a route: its pattern, its handler, and interceptors that run after the shared ones. */
type AddRoute<Shared extends InterceptorList> = <
  Text extends string,
  const List extends InterceptorList = [],
  Event extends EventOf<Shared> = EventOf<Shared>,
>(
  pattern: Text,
  handler: (
    event: Event,
    context: Context,
    invocation: NoInfer<Invocation<Event, StateOf<List, SharedState<Shared, Text>>>>,
  ) => unknown,
  interceptors?: (List & NoInfer<Ordered<List, Event, SharedState<Shared, Text>>>) | NoInfer<UnlessInline<List>>,
) => Router<Shared>;

/** Routes that share interceptors, and the one Lambda handler that serves them. */
export interface Router<Shared extends InterceptorList> {
  /** Also serves HEAD. */
  get: AddRoute<Shared>;
  post: AddRoute<Shared>;
  put: AddRoute<Shared>;
  patch: AddRoute<Shared>;
  delete: AddRoute<Shared>;
  /** Serves the methods that no other route with this pattern does. */
  any: AddRoute<Shared>;
  /** The Lambda handler. */
  handler: (event: EventOf<Shared>, context: Context) => Promise<ResultOf<Shared, unknown>>;
}

function baseOf(basePath = "/"): (string | undefined)[] {
  const { literals, tail } = parsePattern("router", basePath.replace(/^\/?/, "/"));
  if (tail || literals.includes(undefined)) throw new TypeError("router: basePath must be plain text, such as /shop");
  return literals;
}

/**
 * Serves many routes from one function. Each invocation runs one chain: the shared interceptors, which must include
 * `http()`, and then the route's. A 404 or 405 goes through the shared ones too.
 *
 * @example
 * const api = router([requestLog(), http(), cors()]);
 * api.get("/orders/{id}", async (event, context, { state }) => orders.find(state.params.id), [conditional()]);
 * export const handler = api.handler;
 */
export function router<const Shared extends InterceptorList>(
  interceptors: Shared & NoInfer<Ordered<Shared, EventOf<Shared>, { params: ParamsOf<string> }>>,
  options: RouterOptions = {},
): Router<Shared> {
  const shared = makePlan("router", () => {}, interceptors, options, { basePath: aString });
  if (!shared.links.some(({ name }) => name === "http"))
    throw new TypeError("router: list http() among its interceptors");
  const base = baseOf(options.basePath);
  const table = new RouteTable();

  const failingWith = (error: unknown): Plan => ({
    ...shared,
    handler() {
      throw error;
    },
  });

  function planFor(target: Target): [Plan, params?: object] {
    const route = table.pick(target);
    if (route) {
      target.route = route.text;
      return [route.plan, capture(route.pattern, target.segments)];
    }
    const allow = table.methodsAt(target.segments);
    return [
      failingWith(
        allow.length
          ? new HttpError(405, "This path does not take this method", { headers: { allow } })
          : new HttpError(404, "No route matches this path"),
      ),
    ];
  }

  function handler(event: unknown, context: Context, ...more: unknown[]): Promise<unknown> {
    const request = readRequest(event);
    let target: Target | undefined;
    let plan: Plan;
    let params: object | undefined;
    try {
      if (!request) throw new TypeError("router: expected an HTTP request event");
      target = targetOf(request, base);
      [plan, params] = planFor(target);
    } catch (error) {
      plan = failingWith(error);
    }
    const chain = startChain(plan, event, context, outerInvocationIn(more));
    const internals = internalsOf(chain.invocation);
    internals.request = request;
    internals.target = target;
    chain.invocation.provide({ params: params ?? {} });
    return dispatch(chain);
  }

  const adding =
    (method: string) =>
    (text: string, routeHandler: unknown, own: InterceptorList = []) => {
      const pattern = parsePattern("router", text);
      const { handler, links } = makePlan(`router: ${method} ${text}`, routeHandler, own);
      table.add({
        method,
        text,
        pattern,
        plan: { ...shared, handler, links: [...shared.links, ...links] },
      });
      return api;
    };

  const api: object = {
    get: adding("GET"),
    post: adding("POST"),
    put: adding("PUT"),
    patch: adding("PATCH"),
    delete: adding("DELETE"),
    any: adding("ANY"),
    handler,
  };
  return api as Router<Shared>;
}

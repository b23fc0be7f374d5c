import type { ChainOptions, Link, Plan } from "../../engine/chain/plan.js";
import type { Ordered } from "../../engine/wrapping/list-order.js";
import type { EventOf, InterceptorList } from "../../engine/wrapping/list-state.js";
import { makeLinks, makePlan } from "../../engine/wrapping/plan-from-list.js";
import { roleOf } from "../../engine/wrapping/roles.js";
import { bufferedHandler } from "../../engine/wrapping/wrapped-handler.js";
import { aFunction, aString, check, matching } from "../../utils/options.js";
import { routeInfoOf } from "../interceptors/operation.js";
import { streamingHandlerFor } from "../streaming/streaming-handler.js";
import { type ParamsOf, parsePattern } from "./pattern.js";
import { routeStarter } from "./route-starter.js";
import type { RouterContents } from "./route-table.js";
import { contentsKey, type Route, RouteTable } from "./route-table.js";
import type { Router } from "./router-types.js";

/** Options for `router`, beside those of any chain. */
export interface RouterOptions extends ChainOptions {
  /** A custom domain's base path, such as `/shop`. It is dropped from paths that start with it. */
  basePath?: string | undefined;
}

const keySyntax = /^(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS|ANY) +(\/.*)$|^\$default$/is;
const aKey = /* @__PURE__ */ matching(keySyntax, 'a method and a pattern, such as "GET /orders/{id}"');

function baseOf(basePath = "/"): string[] {
  const { segments, rest } = parsePattern("router", basePath.replace(/^\/?/, "/"));
  const literals = segments.flatMap(({ literal }) => literal ?? []);
  if (rest || literals.length < segments.length)
    throw new TypeError("router: basePath must be plain text, such as /shop");
  return literals;
}

/** A pattern under a prefix. It is parsed by itself first, so that an error quotes what the user wrote. */
function under(prefix: string, text: string): string {
  parsePattern("router", text);
  const start = prefix.replace(/\/$/, "");
  return start && text === "/" ? start : start + text;
}

/**
 * Serves many routes from one function. Each invocation runs one chain: the shared interceptors, which must include
 * `http()`, then its groups' and then the route's. A 404 or 405 goes through the shared ones too.
 *
 * @example
 * const api = router([requestLog(), http(), cors()]);
 * api.route("GET /orders/{id}", [conditional()], ({ state }) => orders.find(state.params.id));
 * export const handler = api.handler;
 */
export function router<const Shared extends InterceptorList>(
  interceptors: Shared & NoInfer<Ordered<Shared, EventOf<Shared>, { params: ParamsOf<string> }>>,
  options: RouterOptions = {},
): Router<Shared> {
  const shared = makePlan("router", () => {}, interceptors, options, { basePath: aString });
  if (!shared.links.some(({ interceptor }) => roleOf(interceptor) === "http"))
    throw new TypeError("router: list http() among its interceptors");
  const base = baseOf(options.basePath);
  const table = new RouteTable();
  const allRoutes: Route[] = [];
  const start = routeStarter({ table, routes: allRoutes, base }, shared);
  const plans = () => [shared, ...allRoutes.map(({ plan }) => plan)];
  const handler = bufferedHandler(start, plans);
  const streamingHandler = streamingHandlerFor("streamingHandler", start, plans);

  /** `lists` are where its routes are recorded: its own list, and that of each router around it. */
  function makeGroup(prefix: string, links: readonly Link[], lists: [Route[], ...Route[][]]): object {
    function add(method: string, text: string, own: InterceptorList, given: unknown, call: Plan["handler"]): object {
      const pattern = parsePattern("router", prefix ? under(prefix, text) : text);
      const owner = `router: ${method} ${pattern.text}`;
      check(owner, "handler", given, aFunction);
      const chainLinks = [...links, ...makeLinks(owner, own)];
      const plan = { ...shared, handler: call, intercepted: given as Plan["handler"], links: chainLinks };
      const route = { method, pattern, plan, info: routeInfoOf(method, pattern.text, chainLinks) };
      table.add(route);
      for (const list of lists) list.push(route);
      return group;
    }

    const mounting =
      (method: string) =>
      (text: string, lambdaHandler: Plan["handler"], own: InterceptorList = []) =>
        add(method, text, own, lambdaHandler, lambdaHandler);

    const group: object = {
      route(key: string, ...more: unknown[]) {
        check("router", "a route's key", key, aKey);
        const [, method = "ANY", text = "/**"] = keySyntax.exec(key) ?? [];
        const [own = [], given] = (more.length > 1 ? more : [[], ...more]) as [
          InterceptorList,
          (invocation: unknown) => unknown,
        ];
        return add(method.toUpperCase(), text, own, given, (_event, _context, invocation) => given(invocation));
      },
      group(text: string, own: InterceptorList = []) {
        const whole = under(prefix, text);
        return makeGroup(whole, [...links, ...makeLinks(`router: the group ${whole}`, own)], [[], ...lists]);
      },
      get: mounting("GET"),
      post: mounting("POST"),
      put: mounting("PUT"),
      patch: mounting("PATCH"),
      delete: mounting("DELETE"),
      any: mounting("ANY"),
      handler,
      streamingHandler,
      [contentsKey]: { routes: lists[0], table, base } satisfies RouterContents,
    };
    return group;
  }

  return makeGroup("", shared.links, [allRoutes]) as Router<Shared>;
}

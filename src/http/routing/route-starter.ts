import type { Plan } from "../../engine/chain/plan.js";
import { startChain } from "../../engine/wrapping/start-chain.js";
import type { ChainStarter } from "../../engine/wrapping/wrapped-handler.js";
import { HttpError } from "../http-error.js";
import type { RouteInfo } from "../interceptors/operation.js";
import { readRequest, requestSlot } from "../request/read-request.js";
import type { EventRequest } from "../request/request.js";
import { warnAboutRoutes } from "./route-checks.js";
import type { RouterContents } from "./route-table.js";
import { type Target, targetOf, targetSlot } from "./target.js";

/** The chain that a request gets, and what that starts with. */
interface Choice {
  plan: Plan;
  request?: EventRequest | undefined;
  target?: Target;
  params?: object;
  route?: RouteInfo | undefined;
}

/** Starts the chain of the route that a request matches. A request that matches none fails inside the `shared` plan. */
export function routeStarter({ table, routes, base }: RouterContents, shared: Plan): ChainStarter {
  let hasChecked = false;
  const failingWith = (error: unknown): Plan => ({
    ...shared,
    handler() {
      throw error;
    },
  });

  function noRouteError({ segments }: Target): HttpError {
    const allow = table.methodsAt(segments);
    if (allow.length === 0) return new HttpError(404, "No route matches this path");
    return new HttpError(405, "This path does not take this method", { headers: { allow } });
  }

  function choose(event: unknown): Choice {
    try {
      const request = readRequest(event);
      if (!request) throw new TypeError("router: expected an HTTP request event");
      const target = targetOf(request, base);
      const found = table.pick(target.method, target.segments);
      if (!found) return { plan: failingWith(noRouteError(target)), request, target };
      target.route = found.route.pattern.text;
      return { plan: found.route.plan, request, target, params: found.params, route: found.route.info };
    } catch (error) {
      return { plan: failingWith(error) };
    }
  }

  return (event, context, given) => {
    // Only at the first request is it known that all the routes are there.
    if (!hasChecked) warnAboutRoutes(routes, base);
    hasChecked = true;
    const { plan, request, target, params = {}, route } = choose(event);
    const chain = startChain(plan, event, context, given);
    requestSlot.set(chain.invocation, request);
    targetSlot.set(chain.invocation, target);
    chain.invocation.provide(route ? { params, route } : { params });
    return chain;
  };
}

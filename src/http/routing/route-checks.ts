import type { Interceptor } from "../../engine/chain/interceptor.js";
import type { Route } from "./route-table.js";

/** The member in which an interceptor has a `RouteCheck`. */
export const routeCheckKey: unique symbol = /* @__PURE__ */ Symbol.for("lambda-interceptors.routeCheck");

/** Gives warnings about the routes whose chains have an interceptor. */
export type RouteCheck = (routes: readonly Route[], base: readonly string[]) => string[];

/** Prints what a router's interceptors have to say about its routes. */
export function warnAboutRoutes(routes: readonly Route[], base: readonly string[]): void {
  const routesByCheck = new Map<RouteCheck, Route[]>();
  for (const route of routes) {
    for (const { interceptor } of route.plan.links) {
      const check = (interceptor as Interceptor & { [routeCheckKey]?: RouteCheck })[routeCheckKey];
      if (!check) continue;
      if (!routesByCheck.has(check)) routesByCheck.set(check, []);
      routesByCheck.get(check)?.push(route);
    }
  }
  for (const [check, checked] of routesByCheck) for (const warning of check(checked, base)) console.warn(warning);
}

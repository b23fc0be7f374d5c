import type { Plan } from "../../chain/plan.js";
import type { Pattern } from "./pattern.js";
import { PatternTree } from "./pattern-tree.js";
import type { Target } from "./target.js";

/** A route and its whole chain. */
export interface Route {
  /** In upper case, or `ANY`. */
  method: string;
  text: string;
  pattern: Pattern;
  plan: Plan;
}

/** How well a route's method fits: lower is better, and 3 is not at all. */
function fit({ method }: Route, wanted: string): number {
  if (method === wanted) return 0;
  if (method === "GET" && wanted === "HEAD") return 1;
  return method === "ANY" ? 2 : 3;
}

/** The routes of one router. */
export class RouteTable {
  readonly #tree = new PatternTree<Route>();

  /** Adds a route, and refuses one that would answer the same requests as an earlier one. */
  add(route: Route): void {
    const twin = this.#tree.add(
      route,
      ({ method, pattern }) => method === route.method && pattern.rank === route.pattern.rank,
    );
    if (twin)
      throw new TypeError(`router: ${route.method} ${route.text} is a duplicate of ${twin.method} ${twin.text}`);
  }

  /** The most specific route for the target's path and method. */
  pick({ method, segments }: Target): Route | undefined {
    let best: Route | undefined;
    for (const route of this.#tree.find(segments)) {
      if (fit(route, method) === 3) continue;
      const { rank } = route.pattern;
      if (!best || rank < best.pattern.rank || (rank === best.pattern.rank && fit(route, method) < fit(best, method))) {
        best = route;
      }
    }
    return best;
  }

  /** The methods that some route takes at this path. */
  methodsAt(segments: readonly string[]): string[] {
    const methods = this.#tree.find(segments).flatMap(({ method }) => (method === "GET" ? ["GET", "HEAD"] : method));
    return [...new Set(methods)].sort();
  }
}

import type { Plan } from "../../engine/chain/plan.js";
import type { RouteInfo } from "../interceptors/operation.js";
import { match, type Pattern } from "./pattern.js";
import { PatternTree } from "./pattern-tree.js";
import { compareRanks, rankOf } from "./rank.js";

/** A route and its whole chain. */
export interface Route {
  /** In upper case, or `ANY`. */
  method: string;
  pattern: Pattern;
  plan: Plan;
  /** Its `state.route`, if it has an `operation`. */
  info: RouteInfo | undefined;
}

interface Entry {
  route: Route;
  rank: number[];
  /** The same for two patterns that match the same paths. */
  shape: string;
}

/** How well a route's method fits a request's, lower being better. */
function fitOf({ method }: Route, wanted: string): number | undefined {
  if (method === wanted) return 0;
  if (method === "GET" && wanted === "HEAD") return 1;
  return method === "ANY" ? 2 : undefined;
}

/** Two regular expressions can tie. Their text then decides, so that the order of registration never does. */
function isBetter(entry: Entry, other: Entry, method: string): boolean {
  const order =
    compareRanks(entry.rank, other.rank) || Number(fitOf(entry.route, method)) - Number(fitOf(other.route, method));
  return order === 0 ? entry.shape < other.shape : order < 0;
}

/** The routes of one router. */
export class RouteTable {
  readonly #tree = new PatternTree<Entry>();

  /** Adds a route, and refuses one that would answer the same requests as an earlier one. */
  add(route: Route): void {
    const { method, pattern } = route;
    const rank = rankOf(pattern);
    const shape = `${rank} ${pattern.segments.map((segment) => segment.shape)}`;
    const neighbours = this.#tree.valuesAt(pattern);
    const twin = neighbours.find((other) => other.route.method === method && other.shape === shape)?.route;
    if (twin) throw new TypeError(`router: ${method} ${pattern.text} is a duplicate of ${method} ${twin.pattern.text}`);
    neighbours.push({ route, rank, shape });
  }

  /** The most specific route for a method and a path, and its parameters. */
  pick(method: string, path: readonly string[]): { route: Route; params: Record<string, string> } | undefined {
    let best: { entry: Entry; route: Route; params: Record<string, string> } | undefined;
    for (const entry of this.#tree.candidates(path)) {
      const { route } = entry;
      if (fitOf(route, method) === undefined || (best && !isBetter(entry, best.entry, method))) continue;
      const params = match(route.pattern, path);
      if (params) best = { entry, route, params };
    }
    return best;
  }

  /** The methods that some route takes at this path. */
  methodsAt(path: readonly string[]): string[] {
    const matching = this.#tree.candidates(path).filter(({ route }) => match(route.pattern, path));
    const methods = matching.flatMap(({ route: { method } }) => (method === "GET" ? ["GET", "HEAD"] : method));
    return [...new Set(methods)].sort();
  }
}

/** What `openApi` reads of a router or a group. */
export interface RouterContents {
  /** Its own and its groups', in the order of registration. */
  routes: Route[];
  table: RouteTable;
  base: readonly string[];
}

/** The key of a router's `RouterContents`. */
export const contentsKey: unique symbol = /* @__PURE__ */ Symbol.for("lambda-interceptors.router");

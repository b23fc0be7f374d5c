// Finds the patterns of a `mapped` that do not do for a router's routes what they seem to.
import { type ParsedMapping, readingsOf } from "./mapping.js";
import { offsetIn, type Pattern } from "./pattern.js";
import type { Route } from "./route-table.js";
import type { Segment } from "./segment.js";

/** A pattern's segment at each place of a path of this length. Its rest takes the places that have none. */
function layOver(pattern: Pattern, length: number): (Segment | undefined)[] | undefined {
  const offset = offsetIn(pattern, length);
  return offset === undefined ? undefined : Array.from({ length }, (_, place) => pattern.segments[place - offset]);
}

function mayMatchSame(a: Segment | undefined, b: Segment | undefined): boolean {
  if (!a || !b) return true;
  if (a.literal !== undefined) return b.match(a.literal) !== undefined;
  return b.literal === undefined || a.match(b.literal) !== undefined;
}

/** For each length of path that both patterns may match, the route's segments over that path. */
function overlapsOf(mapped: Pattern, routed: Pattern): (Segment | undefined)[][] {
  const overlaps: (Segment | undefined)[][] = [];
  for (let length = 0; length <= mapped.segments.length + routed.segments.length + 1; length++) {
    const [ofMapped, ofRouted] = [layOver(mapped, length), layOver(routed, length)];
    if (ofMapped && ofRouted?.every((segment, place) => mayMatchSame(segment, ofMapped[place])))
      overlaps.push(ofRouted);
  }
  return overlaps;
}

/** Whether a pattern goes by how a path ends, and a caller can make one of the route's paths end so. */
function isMatchedByParameter(excluded: Pattern, { pattern }: Route): boolean {
  const last = excluded.segments.at(-1);
  if (!last || last.takesAny || excluded.rest?.position === "end") return false;
  if (last.literal !== undefined && !excluded.rest) return false;
  const example = last.pieces.map((piece) => ("text" in piece ? piece.text : "1")).join("");
  return overlapsOf(excluded, pattern).some((segments) => {
    const ending = segments.at(-1);
    if (!ending) return true;
    const endsInText = "text" in (ending.pieces.at(-1) ?? {});
    return !endsInText && ending.match(example) !== undefined;
  });
}

/** The route that starts most like a pattern. */
function nearestTo({ segments }: Pattern, routes: readonly Route[]): Route {
  function sharedLength({ pattern }: Route): number {
    const firstUnlike = segments.findIndex(({ shape }, place) => shape !== pattern.segments[place]?.shape);
    return firstUnlike < 0 ? segments.length : firstUnlike;
  }
  return routes.reduce((nearest, route) => (sharedLength(route) > sharedLength(nearest) ? route : nearest));
}

const nameOf = ({ method, pattern }: Route) => `${method} ${pattern.text}`;

/** What to tell the user about the interceptor called `name`, which is in the chain of each of these routes. */
export function mappingWarnings(
  name: string,
  mapping: ParsedMapping,
  routes: readonly Route[],
  base: readonly string[],
): string[] {
  const readings = readingsOf(mapping, base);
  const included = readings.flatMap(({ include }) => include);
  const excluded = readings.flatMap(({ exclude }) => exclude);
  const isIncluded = (route: Route, patterns = included) =>
    patterns.some((each) => overlapsOf(each, route.pattern).length > 0);
  const warnings: string[] = [];
  for (const pattern of mapping.include) {
    const spellings = included.filter(({ text }) => text === pattern.text);
    if (routes.some((route) => isIncluded(route, spellings))) continue;
    warnings.push(
      `mapped(${name}): the include ${pattern.text} covers no route, not even ${nameOf(nearestTo(pattern, routes))}. A * matches one segment, and ** any number.`,
    );
  }
  for (const { text } of mapping.exclude) {
    const spellings = excluded.filter((pattern) => pattern.text === text);
    const open = routes.find(
      (route) => isIncluded(route) && spellings.some((each) => isMatchedByParameter(each, route)),
    );
    if (!open) continue;
    warnings.push(
      `mapped(${name}): the exclude ${text} can match a parameter of ${nameOf(open)}, so a caller can skip it there. Exclude by how paths start, as in /assets/**.`,
    );
  }
  return warnings;
}

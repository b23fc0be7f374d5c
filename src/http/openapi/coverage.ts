import type { ApiDescriber, ApiDescription, ConditionalDescription } from "../../payloads/api-description.js";
import { type ParsedMapping, readingsOf } from "../routing/mapping.js";
import { offsetIn, type Pattern } from "../routing/pattern.js";
import type { Route, RouterContents } from "../routing/route-table.js";
import type { Segment } from "../routing/segment.js";

// Whether something holds for none, some or all of a route's requests. These are numbers, so "and" is Math.min and "or"
// is Math.max.
const none = 0;
const some = 1;
const all = 2;

function segmentCoverage(mapped: Segment, routed: Segment): number {
  if (mapped.takesAny || mapped.shape === routed.shape) return all;
  if (routed.literal !== undefined) return mapped.match(routed.literal) ? all : none;
  if (mapped.literal !== undefined) return routed.match(mapped.literal) ? some : none;
  return some;
}

function patternCoverage(mapped: Pattern, route: Route, { table }: RouterContents): number {
  const routed = route.pattern.segments;
  const offset = offsetIn(mapped, routed.length);
  if (offset === undefined) return none;
  const coverage = Math.min(
    all,
    ...mapped.segments.map((segment, index) => segmentCoverage(segment, routed[offset + index] as Segment)),
  );
  if (coverage !== some) return coverage;
  // The one path that both match may belong to a more specific route.
  const path = routed.map(({ literal }, index) => literal ?? mapped.segments[index - offset]?.literal);
  const isOnePath = path.every((segment) => segment !== undefined);
  return isOnePath && table.pick(route.method, path as string[])?.route !== route ? none : some;
}

function mappingCoverage(mapping: ParsedMapping, route: Route, contents: RouterContents): number {
  if (mapping.methods.size > 0 && !mapping.methods.has(route.method)) return none;
  const ofAny = (patterns: Pattern[]) =>
    Math.max(none, ...patterns.map((pattern) => patternCoverage(pattern, route, contents)));
  return Math.max(
    ...readingsOf(mapping, contents.base).map(({ include, exclude }) => Math.min(ofAny(include), all - ofAny(exclude))),
  );
}

/** What an interceptor adds to one route. What it asks of only some requests is optional. */
export function descriptionFor(
  describer: ApiDescriber | undefined,
  route: Route,
  contents: RouterContents,
): ApiDescription | undefined {
  if (typeof describer === "function") return describer({ method: route.method, pattern: route.pattern.text });
  if (!describer || !("conditional" in describer)) return describer;
  const { conditional, mapping } = describer as ConditionalDescription;
  const coverage = mapping ? mappingCoverage(mapping as ParsedMapping, route, contents) : some;
  const inner = coverage === none ? undefined : descriptionFor(conditional, route, contents);
  return inner && coverage === some ? { ...inner, optional: true } : inner;
}

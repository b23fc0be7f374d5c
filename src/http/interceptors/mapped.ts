import { type Skippable, when } from "../../core/when.js";
import type { Invocation } from "../../engine/chain/invocation.js";
import type { EventNeeded, SomeInterceptor, StateNeeded } from "../../engine/wrapping/list-state.js";
import type { ConditionalDescription } from "../../payloads/api-description.js";
import { checkOptions, type Rule, strings } from "../../utils/options.js";
import { authorizerViewSlot, type HttpState, httpStateOf } from "../http-state.js";
import { routedPathOf, segmentsOf } from "../routing/gateway-path.js";
import { type Mapping, type ParsedMapping, parseMapping, readingsOf } from "../routing/mapping.js";
import { mappingWarnings } from "../routing/mapping-warnings.js";
import { match, type Pattern } from "../routing/pattern.js";
import { type RouteCheck, routeCheckKey } from "../routing/route-checks.js";
import type { Target } from "../routing/target.js";
import { targetOf, targetSlot } from "../routing/target.js";

// A misspelt method would switch a guard off without a word.
const knownMethods: Rule = {
  accepts: (value) =>
    Array.isArray(value) && value.every((method) => /^(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS)$/i.test(method)),
  expected: "an array of HTTP methods",
};

function covers(mapping: ParsedMapping, segments: readonly string[], base: readonly string[]): boolean {
  function coversSpelling(path: readonly string[]): boolean {
    const matches = (pattern: Pattern) => match(pattern, path) !== undefined;
    return readingsOf(mapping, base).some(({ include, exclude }) => include.some(matches) && !exclude.some(matches));
  }
  // A {name+} route reads a%2Fb and a/b alike, so the interceptor applies if its patterns cover either spelling.
  const hasSlash = segments.some((segment) => segment.includes("/"));
  return coversSpelling(segments) || (hasSlash && coversSpelling(segments.join("/").split("/").filter(Boolean)));
}

/** An exclude may be written with the base path, as `/v1/health` is. One that names nothing below that is not meant so. */
const excludesWithBase = ({ exclude }: ParsedMapping, segments: readonly string[], baseLength: number): boolean =>
  exclude.some((pattern) => pattern.segments[baseLength]?.literal !== undefined && match(pattern, segments));

/** The ways to read a request's path, each with the base path that has been taken off it. */
function pathsToMatch(
  mapping: ParsedMapping,
  invocation: Invocation,
  own: Target,
): Pick<Target, "segments" | "base">[] {
  // With no router, a custom domain's base path is still in the request's path, and must not switch a guard off.
  if (targetSlot.get(invocation)) return [own];
  const view = authorizerViewSlot.get(invocation);
  const routedPath = view ? view.routedPath : routedPathOf(invocation.event);
  if (routedPath === undefined) return [own];
  const segments = segmentsOf(routedPath);
  const isExcluded = !view && excludesWithBase(mapping, own.segments, own.segments.length - segments.length);
  return isExcluded ? [own] : [own, { segments, base: [] }];
}

function applies(mapping: ParsedMapping, invocation: Invocation<unknown, HttpState>): boolean {
  const { request } = httpStateOf("mapped", invocation);
  const target = targetSlot.get(invocation) ?? targetOf(request);
  if (mapping.methods.size > 0 && !mapping.methods.has(target.method)) return false;
  return pathsToMatch(mapping, invocation, target).some(({ segments, base }) => covers(mapping, segments, base));
}

/**
 * Runs an interceptor only for some paths and methods, so the state it provides is optional. For a guard, prefer
 * `exclude`: a path that nobody thought of is then guarded.
 *
 * @example
 * mapped(jwtAuth(issuer), { exclude: ["/health", "/docs/**"] })
 */
export function mapped<I extends SomeInterceptor>(
  interceptor: I,
  mapping: Mapping,
): NoInfer<Skippable<I, EventNeeded<I>, HttpState & StateNeeded<I>>> {
  checkOptions("mapped", mapping, { include: strings, exclude: strings, methods: knownMethods });
  const parsed = parseMapping(mapping);
  const conditional = when((invocation: Invocation<unknown, HttpState>) => applies(parsed, invocation), interceptor);
  const openApi: ConditionalDescription = { conditional: interceptor.openApi, mapping: parsed };
  const check: RouteCheck = (routes, base) => mappingWarnings(conditional.name, parsed, routes, base);
  return { ...conditional, openApi, [routeCheckKey]: check } as never;
}

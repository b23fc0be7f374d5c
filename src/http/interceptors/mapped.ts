import type { EventNeeded, SomeInterceptor, StateNeeded } from "../../chain/inference.js";
import { internalsOf } from "../../chain/internals.js";
import type { Invocation } from "../../chain/invocation.js";
import { type Skippable, when } from "../../core/when.js";
import { checkOptions, strings } from "../../support/options.js";
import { type HttpState, httpStateOf } from "../http-state.js";
import { parsePattern } from "../routing/pattern.js";
import { PatternTree } from "../routing/pattern-tree.js";
import { targetOf } from "../routing/target.js";

/** Where a mapped interceptor applies. Patterns are written as the router's are, without its base path. */
export interface Mapping {
  /** Default: every path. */
  include?: readonly string[];
  /** Wins over `include`. */
  exclude?: readonly string[];
  /** Default: every method. GET covers HEAD. */
  methods?: readonly string[];
}

function matcherFor(patterns: readonly string[]): (segments: readonly string[]) => boolean {
  const tree = new PatternTree();
  for (const text of patterns) tree.add({ pattern: parsePattern("mapped", text) });
  return (segments) => tree.find(segments).length > 0;
}

// A misspelt method would switch a guard off without a word.
const knownMethod = /^(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS)$/i;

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
  checkOptions("mapped", mapping, {
    include: strings,
    exclude: strings,
    methods: {
      accepts: (value) => Array.isArray(value) && value.every((method) => knownMethod.test(method)),
      expected: "an array of HTTP methods",
    },
  });
  const included = matcherFor(mapping.include?.length ? mapping.include : ["/**"]);
  const excluded = matcherFor(mapping.exclude ?? []);
  const methods = new Set(mapping.methods?.map((method) => method.toUpperCase()));
  if (methods.has("GET")) methods.add("HEAD");
  const covers = (segments: readonly string[]) => included(segments) && !excluded(segments);

  return when((invocation: Invocation<unknown, HttpState>) => {
    const { request } = httpStateOf("mapped", invocation);
    const { method, segments } = internalsOf(invocation).target ?? targetOf(request);
    if (methods.size > 0 && !methods.has(method)) return false;
    // To {name+}, a%2Fb is the same as a/b, so it applies if it covers either reading.
    const hasSlash = segments.some((segment) => segment.includes("/"));
    return covers(segments) || (hasSlash && covers(segments.join("/").split("/").filter(Boolean)));
  }, interceptor) as never;
}

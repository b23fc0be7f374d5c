import { type Pattern, parsePattern } from "./pattern.js";

/** Where a mapped interceptor applies. Patterns are written as the router's are. */
export interface Mapping {
  /** Default: every path. A pattern may start with the router's base path. */
  include?: readonly string[];
  /** Wins over `include`. */
  exclude?: readonly string[];
  /** Default: every method. GET covers HEAD. */
  methods?: readonly string[];
}

/** A `Mapping` with its patterns parsed. */
export interface ParsedMapping {
  include: Pattern[];
  exclude: Pattern[];
  /** Empty for every method. */
  methods: Set<string>;
}

/** Parses a mapping, and refuses a malformed pattern. */
export function parseMapping({ include = [], exclude = [], methods = [] }: Mapping): ParsedMapping {
  const parse = (texts: readonly string[]) => texts.map((text) => parsePattern("mapped", text));
  const names = new Set(methods.map((method) => method.toUpperCase()));
  if (names.has("GET")) names.add("HEAD");
  return { include: parse(include.length > 0 ? include : ["/**"]), exclude: parse(exclude), methods: names };
}

/** Those of the patterns that are written with the base path, without it. */
function belowBase(patterns: Pattern[], base: readonly string[]): Pattern[] {
  const startsWithBase = ({ segments, rest }: Pattern) =>
    rest?.position !== "start" && base.every((literal, index) => segments[index]?.literal === literal);
  return patterns
    .filter(startsWithBase)
    .map((pattern) => ({ ...pattern, segments: pattern.segments.slice(base.length) }));
}

/**
 * The mapping as it is written, and again with the base path taken off its patterns. It applies if either version does. So an
 * `include` works with or without the base path. An `exclude` with the base path counts only against an `include` that has it too.
 */
export function readingsOf(
  { include, exclude }: ParsedMapping,
  base: readonly string[],
): Omit<ParsedMapping, "methods">[] {
  if (base.length === 0) return [{ include, exclude }];
  return [
    { include, exclude },
    { include: belowBase(include, base), exclude: [...exclude, ...belowBase(exclude, base)] },
  ];
}

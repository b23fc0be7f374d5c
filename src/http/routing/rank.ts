import type { Pattern } from "./pattern.js";
import type { Segment } from "./segment.js";

/** Literal text ranks first, then a segment with conditions, then a bare parameter, then a bare `*`. */
function openness({ literal, takesAny, names }: Segment): number {
  if (literal !== undefined) return 0;
  if (!takesAny) return 1;
  return names.length > 0 ? 2 : 3;
}

/**
 * Of two patterns that match one path, the more specific has the lower rank. The order is Spring's: a pattern with a rest
 * comes last, and of two such the longer wins; then the fewest `*`, the fewest parameters, and the most text around them.
 * After that the leftmost literal wins.
 */
export function rankOf({ segments, rest }: Pattern): number[] {
  const pieces = segments.flatMap((segment) => (segment.literal === undefined ? segment.pieces : []));
  const textAround = pieces.reduce((length, piece) => length + ("text" in piece ? piece.text.length : 0), 0);
  return [
    rest ? 1 : 0,
    -segments.length,
    pieces.filter((piece) => "wildcard" in piece).length,
    pieces.filter((piece) => "name" in piece).length,
    -textAround,
    rest?.position === "start" ? 1 : 0,
    ...segments.map(openness),
    rest?.form === "{name+}" ? 0 : 1,
  ];
}

/** Below zero if the first rank is the more specific. */
export function compareRanks(first: readonly number[], second: readonly number[]): number {
  const at = first.findIndex((value, index) => value !== second[index]);
  return at < 0 ? 0 : (first[at] as number) - (second[at] as number);
}

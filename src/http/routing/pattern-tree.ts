import type { Pattern } from "./pattern.js";

/** Values by pattern, in a tree of segments, so that a look-up visits only the patterns that fit the path so far. */
export class PatternTree<Value> {
  /** Under `undefined` are the segments that are not plain text. */
  readonly #children = new Map<string | undefined, PatternTree<Value>>();
  readonly #values: Value[] = [];

  /** The values that are kept in one place with this pattern. Add to the list to keep another. */
  valuesAt({ segments, rest }: Pattern): Value[] {
    let node: PatternTree<Value> = this;
    // A pattern that starts with its rest can match any path.
    for (const { literal } of rest?.position === "start" ? [] : segments) {
      const child = node.#children.get(literal) ?? new PatternTree();
      node.#children.set(literal, child);
      node = child;
    }
    return node.#values;
  }

  /** Every value whose pattern may match. */
  candidates(path: readonly string[], depth = 0, found: Value[] = []): Value[] {
    for (const value of this.#values) found.push(value);
    if (depth < path.length) {
      this.#children.get(path[depth])?.candidates(path, depth + 1, found);
      this.#children.get(undefined)?.candidates(path, depth + 1, found);
    }
    return found;
  }
}

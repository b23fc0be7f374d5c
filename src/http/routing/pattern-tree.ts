import type { Pattern } from "./pattern.js";

/** Values by pattern, in a tree of segments, so that a look-up visits only the patterns that fit the path so far. */
export class PatternTree<Value extends { pattern: Pattern }> {
  readonly #children = new Map<string | undefined, PatternTree<Value>>();
  readonly #values: Value[] = [];

  /** Adds a value, unless one with the same literals clashes with it. It then gives that one. */
  add(value: Value, clashes: (other: Value) => boolean = () => false): Value | undefined {
    let node: PatternTree<Value> = this;
    for (const literal of value.pattern.literals) {
      const child = node.#children.get(literal) ?? new PatternTree();
      node.#children.set(literal, child);
      node = child;
    }
    const clash = node.#values.find(clashes);
    if (!clash) node.#values.push(value);
    return clash;
  }

  /** Every value whose pattern matches. */
  find(segments: readonly string[], depth = 0, found: Value[] = []): Value[] {
    const ended = depth === segments.length;
    for (const value of this.#values) {
      const { tail } = value.pattern;
      if (tail === "any" || ended === !tail) found.push(value);
    }
    if (!ended) {
      this.#children.get(segments[depth])?.find(segments, depth + 1, found);
      this.#children.get(undefined)?.find(segments, depth + 1, found);
    }
    return found;
  }
}

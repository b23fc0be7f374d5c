import { matcherOf } from "./third-party.js";

/** A test of paths against one of `package.patterns`. A leading `!` is left to the caller. */
export const globOf = (pattern: string): ((path: string) => boolean) => matcherOf(pattern.replace(/^!/, "") || ".");

/** Makes a test of whether a list of patterns keeps a path. The last one that matches decides, and otherwise `byDefault` does. */
export function keptBy(patterns: readonly string[], byDefault: boolean): (path: string) => boolean {
  const rules = patterns.map((pattern) => ({ matches: globOf(pattern), keeps: !pattern.startsWith("!") }));
  return (path) => rules.findLast(({ matches }) => matches(path))?.keeps ?? byDefault;
}

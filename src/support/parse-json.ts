import type { Refuse } from "./refuse.js";

/** How many arrays and objects may enclose a value, unless the user says otherwise. */
export const defaultMaxDepth = 128;

/** Parses untrusted JSON. It refuses deep nesting, and keys that would pollute a prototype if the value were merged. */
export function parseJson(text: string, maxDepth: number, refuse: Refuse): unknown {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    // The parser's own message quotes the text, which may hold a secret.
    throw refuse(400, `The body is not valid JSON${/ at position \d+(?=$| \()/.exec((error as Error).message) ?? ""}`);
  }

  // Too short to be too deep, and with no way to spell either key.
  if (text.length <= maxDepth * 2 && !text.includes("proto") && !text.includes("\\u")) return value;

  // Level by level, so that no depth can overflow the stack.
  let level = typeof value === "object" ? [value as Record<string, unknown>] : [];
  for (let depth = 1; level.length; depth++) {
    if (depth > maxDepth) throw refuse(413, `The body is nested deeper than ${maxDepth} levels`);
    const next: typeof level = [];
    for (const parent of level) {
      for (const key of Array.isArray(parent) ? parent.keys() : Object.keys(parent ?? {})) {
        const child = parent[key];
        const nested = typeof child === "object" && child;
        if (key === "__proto__" || (key === "constructor" && nested && "prototype" in nested)) {
          throw refuse(400, `The body has the forbidden key ${key}`);
        }
        if (nested) next.push(nested as Record<string, unknown>);
      }
    }
    level = next;
  }
  return value;
}

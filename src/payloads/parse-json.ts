import { oneOf } from "../utils/options.js";
import type { Refuse } from "./refuse.js";
import { scanJson } from "./scan-json.js";

/** How JSON is read. */
export interface JsonOptions {
  /** Keeps integers past 2^53 exact, as a `bigint` or as their digits. By default they are rounded. */
  largeIntegers?: "bigint" | "string" | undefined;
}

/** The rules for `JsonOptions`. */
export const jsonRules = { largeIntegers: /* @__PURE__ */ oneOf(["bigint", "string"]) };

/** Reading more digits as a `bigint` takes more than linear time. */
const maxBigintDigits = 1000;

const defaultMaxDepth = 128;

type Reading = JsonOptions & { maxDepth?: number | undefined };

type Container = Record<string, unknown>;

const isContainer = (value: unknown): value is Container => typeof value === "object" && value !== null;

const keysOf = (container: Container) => (Array.isArray(container) ? container.keys() : Object.keys(container));

/** Parses untrusted JSON. It refuses deep nesting, and keys that would pollute a prototype if the value were merged. */
export function parseJson(
  text: string,
  refuse: Refuse,
  { maxDepth = defaultMaxDepth, largeIntegers }: Reading = {},
): unknown {
  const needsScan = text.length > maxDepth || largeIntegers !== undefined;
  const unsafeIntegers = needsScan ? scanJson(text, maxDepth, largeIntegers !== undefined, refuse) : [];
  const value = parseText(text, refuse);
  // These are the only ways to spell either key.
  if (text.includes("proto") || text.includes("\\u")) checkParsed(value, refuse, { maxDepth });
  if (unsafeIntegers.length === 0) return value;

  const withStrings = JSON.parse(quote(text, unsafeIntegers));
  return largeIntegers === "string" ? withStrings : withBigints(value, withStrings, refuse);
}

function parseText(text: string, refuse: Refuse): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    // The parser's own message quotes the text, which may hold a secret.
    const position = / at position \d+(?=$| \()/.exec((error as Error).message)?.[0] ?? "";
    throw refuse(400, `The body is not valid JSON${position}`);
  }
}

/**
 * Refuses deep nesting and forbidden keys in data that has already been parsed. With `largeIntegers` it also refuses an
 * integer that the parser may have rounded, since its digits are lost.
 */
export function checkParsed(
  root: unknown,
  refuse: Refuse,
  { maxDepth = defaultMaxDepth, largeIntegers }: Reading,
): void {
  let level: Container[] = [{ root }];
  for (let depth = 0; level.length > 0; depth++) {
    if (depth > maxDepth) throw refuse(413, `The body is nested deeper than ${maxDepth} levels`);
    const below: Container[] = [];
    for (const parent of level) {
      for (const key of keysOf(parent)) {
        const child = parent[key];
        if (key === "__proto__" || (key === "constructor" && isContainer(child) && "prototype" in child)) {
          throw refuse(400, `The body has the forbidden key ${key}`);
        }
        if (largeIntegers && Number.isInteger(child) && !Number.isSafeInteger(child)) {
          throw refuse(400, "The body has an integer past 2^53 that Lambda has already rounded: send it as a string");
        }
        if (isContainer(child)) below.push(child);
      }
    }
    level = below;
  }
}

/** Puts quotation marks at these places. */
function quote(text: string, places: readonly number[]): string {
  const pieces = places.map((place, index) => text.slice(places[index - 1] ?? 0, place));
  return [...pieces, text.slice(places.at(-1))].join('"');
}

/** The text is parsed twice, the second time with large integers quoted. A number that has become a string was one of those. */
function withBigints(rounded: unknown, withStrings: unknown, refuse: Refuse): unknown {
  const root: Container = { value: rounded };
  const unvisited: [Container, Container][] = [[root, { value: withStrings }]];
  for (let pair = unvisited.pop(); pair; pair = unvisited.pop()) {
    const [parent, twin] = pair;
    for (const key of keysOf(parent)) {
      const [child, exact] = [parent[key], twin[key]];
      if (isContainer(child)) unvisited.push([child, exact as Container]);
      if (typeof child !== "number" || typeof exact !== "string") continue;
      if (exact.length > maxBigintDigits)
        throw refuse(413, `The body has an integer of over ${maxBigintDigits} digits`);
      parent[key] = BigInt(exact);
    }
  }
  return root.value;
}

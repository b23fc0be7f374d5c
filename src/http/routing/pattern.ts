/** A parsed path pattern. */
export interface Pattern {
  /** Each segment before any tail: its text, or `undefined` where `{name}` or `*` takes any segment. */
  literals: (string | undefined)[];
  /** What may follow those: one segment or more for `{name+}`, any number for `**`. */
  tail: "some" | "any" | undefined;
  /** Each parameter's name and position. One at the tail takes all the rest. */
  parameters: [name: string, index: number][];
  /** Of two patterns that match one path, the more specific has the lower rank. */
  rank: string;
}

type NamesIn<Text> = Text extends `${string}{${infer Name}}${infer Rest}`
  ? (Name extends `${infer Greedy}+` ? Greedy : Name) | NamesIn<Rest>
  : never;

/** The parameters that a pattern captures. */
export type ParamsOf<Text extends string> = string extends Text
  ? Record<string, string | undefined>
  : { [Name in NamesIn<Text>]: string };

const sortable = (count: number) => String(count).padStart(6, "0");

/**
 * Spring's order: a tail comes last, and between two tails the later one wins; then the fewest `*`, then the fewest
 * parameters. Where Spring would call it ambiguous, the leftmost literal wins.
 */
function rankOf(kinds: string, tail: Pattern["tail"]): string {
  const count = (kind: string) => sortable(kinds.split(kind).length);
  return `${tail ? sortable(999_999 - kinds.length) : sortable(0)}${count("2")}${count("1")}${kinds}${tail === "any" ? 1 : 0}`;
}

/** Parses a pattern, and refuses one that is malformed or could never match. */
export function parsePattern(owner: string, text: string): Pattern {
  const refuse = (problem: string) => new TypeError(`${owner}: the pattern ${JSON.stringify(text)} ${problem}`);
  if (typeof text !== "string" || !text.startsWith("/")) throw refuse("must start with /");
  if (text.includes("//")) throw refuse("has an empty segment");

  const pattern: Pattern = { literals: [], tail: undefined, parameters: [], rank: "" };
  let kinds = "";
  for (const [index, segment] of text.split("/").filter(Boolean).entries()) {
    if (pattern.tail) throw refuse("may have {name+} or ** only at its end");
    const [, name, greedy] = /^\{([\w-]+)(\+?)\}$/.exec(segment) ?? [];
    if (name) {
      if (name === "__proto__" || pattern.parameters.some(([taken]) => taken === name))
        throw refuse(`cannot use {${name}} there`);
      pattern.parameters.push([name, index]);
    }
    if (greedy || segment === "**") {
      pattern.tail = greedy ? "some" : "any";
    } else if (name || segment === "*") {
      pattern.literals.push(undefined);
      kinds += name ? "1" : "2";
    } else if (/[{}*?#]|%[\da-f]{2}|^:|^\.\.?$/i.test(segment)) {
      throw refuse(`has the segment ${segment}: write unescaped text, {name}, {name+}, * or **`);
    } else {
      pattern.literals.push(segment);
      kinds += "0";
    }
  }
  pattern.rank = rankOf(kinds, pattern.tail);
  return pattern;
}

/** The parameters of a pattern that matches these segments. */
export function capture({ parameters, literals }: Pattern, segments: readonly string[]): Record<string, string> {
  const params: Record<string, string> = {};
  for (const [name, index] of parameters) {
    params[name] = index < literals.length ? (segments[index] as string) : segments.slice(index).join("/");
  }
  return params;
}

import { parameterSyntax, parseSegment, type Segment } from "./segment.js";

/** The part of a pattern that takes any number of segments: `**`, `{name+}` or `{*name}`. */
export interface Rest {
  position: "start" | "end";
  form: "**" | "{name+}" | "{*name}";
  name: string | undefined;
}

/** A parsed path pattern. */
export interface Pattern {
  text: string;
  /** All but the rest. */
  segments: Segment[];
  rest: Rest | undefined;
}

/** Reads up to the brace that closes a parameter, past those of a quantifier such as `{3}`. */
type AfterRegex<Text> = Text extends `${infer Inside}}${infer After}`
  ? Inside extends `${string}{${string}`
    ? AfterRegex<After>
    : After
  : "";

type NamesIn<Text> = Text extends `${string}{${infer Inside}}${infer After}`
  ? Inside extends `${infer Name}:${infer Regex}`
    ? Name | NamesIn<AfterRegex<`${Regex}}${After}`>>
    : (Inside extends `${infer Name}+` | `*${infer Name}` ? Name : Inside) | NamesIn<After>
  : never;

/** The parameters that a pattern captures. */
export type ParamsOf<Text extends string> = string extends Text
  ? Record<string, string | undefined>
  : { [Name in NamesIn<Text>]: string };

function toRest(written: string, position: Rest["position"]): Rest | undefined {
  if (written === "**") return { position, form: "**", name: undefined };
  const [, greedy, starred] = /^\{(?:([\w-]+)\+|\*([\w-]+))\}$/.exec(written) ?? [];
  if (greedy) return { position, form: "{name+}", name: greedy };
  return starred ? { position, form: "{*name}", name: starred } : undefined;
}

/** Parses a pattern, and refuses one that is malformed or could never match. */
export function parsePattern(owner: string, text: string): Pattern {
  const refuse = (problem: string) => new TypeError(`${owner}: the pattern ${JSON.stringify(text)} ${problem}`);
  if (typeof text !== "string" || !text.startsWith("/")) throw refuse("must start with /");
  if (text.includes("//")) throw refuse("has an empty segment");

  const pattern: Pattern = { text, segments: [], rest: undefined };
  const written = text.match(new RegExp(`(?:${parameterSyntax}|[^/])+`, "g")) ?? [];
  for (const [index, segment] of written.entries()) {
    const isLast = index === written.length - 1;
    const rest = toRest(segment, isLast ? "end" : "start");
    if (!rest) {
      pattern.segments.push(parseSegment(segment, refuse));
    } else if (!pattern.rest && (isLast || (index === 0 && rest.form !== "{name+}"))) {
      pattern.rest = rest;
    } else {
      throw refuse("may have {name+} only at its end, and one ** or {*name} only at its end or its start");
    }
  }
  const names = [...pattern.segments.flatMap((segment) => segment.names), pattern.rest?.name ?? []].flat();
  const taken = names.find((name, index) => name === "__proto__" || names.indexOf(name) !== index);
  if (taken) throw refuse(`cannot use {${taken}} there`);
  return pattern;
}

/** Where a pattern's segments start in a path of this many, if it can match one that long. */
export function offsetIn({ segments, rest }: Pattern, length: number): number | undefined {
  const spare = length - segments.length;
  const fits = rest ? spare >= (rest.form === "{name+}" ? 1 : 0) : spare === 0;
  if (!fits) return undefined;
  return rest?.position === "start" ? spare : 0;
}

/** A pattern's parameters, if it matches a path. */
export function match(pattern: Pattern, path: readonly string[]): Record<string, string> | undefined {
  const offset = offsetIn(pattern, path.length);
  if (offset === undefined) return undefined;
  const { segments, rest } = pattern;
  const params: Record<string, string> = {};
  for (const [index, segment] of segments.entries()) {
    const values = segment.match(path[offset + index] as string);
    if (!values) return undefined;
    for (const [place, name] of segment.names.entries()) params[name] = values[place] as string;
  }
  if (rest?.name) {
    const taken = rest.position === "start" ? path.slice(0, offset) : path.slice(segments.length);
    // As in Spring, {*name} keeps the slash before each segment.
    params[rest.name] = rest.form === "{*name}" ? taken.map((segment) => `/${segment}`).join("") : taken.join("/");
  }
  return params;
}

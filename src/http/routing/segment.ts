import { captured, compile, literal, type Program, run } from "./linear-regex.js";

/** Text, a `*`, or a parameter with or without a regular expression. */
export type Piece = { text: string } | { wildcard: true } | { name: string; regex: string | undefined };

/** One segment of a pattern. */
export interface Segment {
  pieces: Piece[];
  /** Its text, if that is all it is. */
  literal: string | undefined;
  /** The names of its parameters. */
  names: string[];
  /** Whether it is a bare `{name}` or `*`. */
  takesAny: boolean;
  /** The same for two segments that differ only in the names of their parameters. */
  shape: string;
  /** The values of its parameters, if a request's segment matches. */
  match(text: string): string[] | undefined;
}

/** A parameter, whose regular expression may have braces and slashes of its own. */
export const parameterSyntax = /\{(?:\\.(?:\{\w+\})?|\{[\d,]+\}|[^{}\\])*\}/.source;

/** What is surely a mistake: a stray brace, a query, an escape, Express's `:id` and dot segments. */
const badText = /[{}?#]|%[\da-f]{2}/i;
const badSegment = /^:|^\.\.?$|\*\*/;

function toPiece(written: string): Piece | undefined {
  if (written === "*") return { wildcard: true };
  const [, name, regex] = /^\{([\w-]+)(?::(.+))?\}$/s.exec(written) ?? [];
  if (name) return { name, regex };
  return badText.test(written) ? undefined : { text: written };
}

function toProgram(piece: Piece): Program {
  if ("text" in piece) return literal(piece.text);
  return "name" in piece ? captured(compile(piece.regex ?? ".+")) : compile(".*");
}

/** With no text between two parameters, nothing says where the first one ends. */
const isOpen = (piece: Piece | undefined) =>
  piece !== undefined && !("text" in piece) && !("regex" in piece && piece.regex);

/** Parses a segment. `refuse` makes the error for one that is malformed. */
export function parseSegment(written: string, refuse: (problem: string) => Error): Segment {
  const found = written
    .split(new RegExp(`(${parameterSyntax}|\\*)`))
    .filter(Boolean)
    .map(toPiece);
  const pieces = found.filter((piece) => piece !== undefined);
  const isAmbiguous = pieces.some((piece, index) => isOpen(piece) && isOpen(pieces[index + 1]));
  if (pieces.length < found.length || isAmbiguous || badSegment.test(written)) {
    throw refuse(`has the segment ${written}: write unescaped text, {name}, {name:regex}, {name+}, {*name}, * or **`);
  }
  const names = pieces.flatMap((piece) => ("name" in piece ? [piece.name] : []));
  const shape = JSON.stringify(pieces, (key, value) => (key === "name" ? "" : value));
  const segment = { pieces, names, shape, literal: undefined, takesAny: false };
  if (pieces.every((piece) => "text" in piece)) {
    return { ...segment, literal: written, match: (text) => (text === written ? [] : undefined) };
  }
  if (pieces.length === 1 && isOpen(pieces[0])) return { ...segment, takesAny: true, match: (text) => [text] };
  try {
    const program = pieces.flatMap(toProgram);
    return { ...segment, match: (text) => run(program, text) };
  } catch (error) {
    throw refuse(`has a regular expression that cannot be used: ${(error as Error).message}`);
  }
}

// A regular expression that runs in linear time, since the text is a caller's. JavaScript's own can take exponential time.

/** Jump targets are relative to the instruction, so that programs can be joined and repeated. */
type Instruction =
  | { kind: "character"; accepts(character: string): boolean }
  | { kind: "fork"; preferred: number; other: number }
  | { kind: "jump"; to: number }
  | { kind: "mark" };

/** A compiled expression. Each pair of marks in it captures the text between them. */
export type Program = readonly Instruction[];

const maxInstructions = 2000;

const atom = /^(?:\[(?:\\.|[^\]\\])*\]|\\[pP]\{[^}]*\}|\\u[\da-fA-F]{4}|\\x[\da-fA-F]{2}|\\[^bBk1-9]|[^\\[()|*+?^$])/u;
const quantifier = /^(?:[*+?]|\{(\d+)(,(\d*))?\})(\?)?/;

/** Matches just this text. */
export const literal = (text: string): Program =>
  Array.from(text, (expected) => ({ kind: "character", accepts: (character: string) => character === expected }));

/** Captures what a program matches. */
export const captured = (program: Program): Program => [{ kind: "mark" }, ...program, { kind: "mark" }];

function either(first: Program, second: Program): Program {
  return [
    { kind: "fork", preferred: 1, other: first.length + 2 },
    ...first,
    { kind: "jump", to: second.length + 1 },
    ...second,
  ];
}

function repeated(once: Program, min: number, max: number, isLazy: boolean): Program {
  if (Math.max(once.length, 1) * (Number.isFinite(max) ? max : min) > maxInstructions)
    throw new Error("it repeats too much");
  const skipping = (length: number): Instruction =>
    isLazy ? { kind: "fork", preferred: length + 1, other: 1 } : { kind: "fork", preferred: 1, other: length + 1 };
  const required = Array.from({ length: min }, () => once).flat();
  if (!Number.isFinite(max))
    return [...required, skipping(once.length + 1), ...once, { kind: "jump", to: -once.length - 1 }];
  return [...required, ...Array.from({ length: max - min }, () => [skipping(once.length), ...once]).flat()];
}

/** Compiles classes, groups, alternatives and quantifiers. It throws for what needs more, such as a lookahead. */
export function compile(source: string): Program {
  // The whole text has to match anyway.
  let rest = source.replace(/^\^/, "").replace(/(?<!\\)\$$/, "");
  function take(pattern: RegExp): RegExpExecArray | null {
    const match = pattern.exec(rest);
    if (match) rest = rest.slice(match[0].length);
    return match;
  }

  function readAtom(): Program {
    if (take(/^\((?:\?:|(?!\?))/)) {
      const group = readAlternatives();
      take(/^\)/);
      return group;
    }
    const [text] = take(atom) ?? [];
    if (!text) throw new Error("lookarounds, named groups, backreferences and inner anchors are not supported");
    const test = new RegExp(text, /\\p\{|[\u{10000}-\u{10ffff}]/iu.test(text) ? "su" : "s");
    return [{ kind: "character", accepts: (character) => test.test(character) }];
  }

  function readPiece(): Program {
    const once = readAtom();
    const [written, least, comma, most, lazy] = take(quantifier) ?? [];
    if (!written) return once;
    if (least !== undefined)
      return repeated(once, Number(least), comma ? Number(most || Number.POSITIVE_INFINITY) : Number(least), !!lazy);
    return repeated(
      once,
      written.startsWith("+") ? 1 : 0,
      written.startsWith("?") ? 1 : Number.POSITIVE_INFINITY,
      !!lazy,
    );
  }

  function readAlternatives(): Program {
    const sequence: Instruction[] = [];
    while (/^[^|)]/.test(rest)) sequence.push(...readPiece());
    return take(/^\|/) ? either(sequence, readAlternatives()) : sequence;
  }

  // JavaScript finds the syntax errors.
  RegExp(source);
  return readAlternatives();
}

/** What a program captures from a text that it matches as a whole. It backtracks, but never tries a state twice. */
export function run(program: Program, text: string): string[] | undefined {
  const characters = Array.from(text);
  const width = program.length + 1;
  const tried = new Uint8Array(width * (characters.length + 1));
  const attempts = [{ step: 0, at: 0, marks: [] as number[] }];
  for (let attempt = attempts.pop(); attempt; attempt = attempts.pop()) {
    const { step, at, marks } = attempt;
    if (tried[at * width + step]) continue;
    tried[at * width + step] = 1;
    const instruction = program[step];
    if (!instruction) {
      if (at < characters.length) continue;
      return Array.from({ length: marks.length / 2 }, (_, n) =>
        characters.slice(marks[2 * n], marks[2 * n + 1]).join(""),
      );
    }
    if (instruction.kind === "fork") {
      attempts.push({ step: step + instruction.other, at, marks }, { step: step + instruction.preferred, at, marks });
    } else if (instruction.kind === "jump") {
      attempts.push({ step: step + instruction.to, at, marks });
    } else if (instruction.kind === "mark") {
      attempts.push({ step: step + 1, at, marks: [...marks, at] });
    } else if (at < characters.length && instruction.accepts(characters[at] as string)) {
      attempts.push({ step: step + 1, at: at + 1, marks });
    }
  }
  return undefined;
}

import type { Refuse } from "./refuse.js";

/** An empty object takes three bytes of JSON and about sixty of heap. */
const maxContainers = 1_000_000;

const numberToken = /[-+.\deE]+/y;

/**
 * Refuses JSON that would exhaust the heap or the stack, before anything is built from it. With `findsIntegers`, it gives
 * where each integer that a number cannot hold starts and ends.
 */
export function scanJson(text: string, maxDepth: number, findsIntegers: boolean, refuse: Refuse): number[] {
  const places: number[] = [];
  let depth = 0;
  let containers = 0;
  for (let at = 0; at < text.length; at++) {
    const character = text[at] as string;
    if (character === '"') {
      at = closingQuoteOf(text, at);
    } else if (character === "[" || character === "{") {
      if (++depth > maxDepth) throw refuse(413, `The body is nested deeper than ${maxDepth} levels`);
      if (++containers > maxContainers) throw refuse(413, `The body has over ${maxContainers} arrays and objects`);
    } else if (character === "]" || character === "}") {
      depth--;
    } else if (findsIntegers && "-0123456789".includes(character)) {
      numberToken.lastIndex = at;
      const token = numberToken.exec(text)?.[0] as string;
      if (/^-?\d{16,}$/.test(token) && !Number.isSafeInteger(Number(token))) places.push(at, at + token.length);
      at += token.length - 1;
    }
  }
  return places;
}

function closingQuoteOf(text: string, opening: number): number {
  for (let at = text.indexOf('"', opening + 1); at >= 0; at = text.indexOf('"', at + 1)) {
    let backslashes = 0;
    while (text[at - 1 - backslashes] === "\\") backslashes++;
    if (backslashes % 2 === 0) return at;
  }
  return text.length;
}

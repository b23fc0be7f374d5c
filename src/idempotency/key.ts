import { interceptorError, isError } from "../engine/chain/errors.js";
import { isThenable } from "../utils/awaitable.js";
import { asBytes } from "../utils/bytes.js";

const kindOf = (value: unknown) => Object.prototype.toString.call(value).slice("[object ".length, -1);

/** The parts of a composite key, or else the key alone. */
export const partsOf = (key: unknown): unknown[] =>
  Array.isArray(key) || kindOf(key) === "Object" ? Object.values(key as object) : [key];

/** Whether a call has no key. */
export function isMissing(key: unknown): boolean {
  const parts = partsOf(key);
  return parts.length === 0 || parts.some((part) => part === undefined || part === null || part === "");
}

/** Why a part would be the same for different calls, and the cure. */
function flawOf(part: unknown): string | undefined {
  if (typeof part === "number") {
    if (!Number.isFinite(part)) return `${part}: use the id as it was sent, without making a number of it`;
    const isRounded = Number.isInteger(part) && !Number.isSafeInteger(part);
    return isRounded
      ? "an integer past 2^53, which has been rounded: parse it with the option largeIntegers"
      : undefined;
  }
  if (typeof part === "function") return "a function: call it";
  if (typeof part === "symbol") return "a symbol: use a string";
  if (isThenable(part)) return "a promise: await it";
  if (typeof part !== "object" || part === null) return undefined;
  // An invalid date from a date library also serialises as null.
  if ((part as Partial<Date>).toJSON?.() === null) return "an invalid date: use the text that it was made from";
  const showsContent = "toJSON" in part || Symbol.iterator in part || asBytes(part) || Object.keys(part).length > 0;
  const isPlain = kindOf(part) === "Object" && (part.constructor?.name ?? "Object") === "Object";
  return isError(part) || !(showsContent || isPlain) ? "an object with no data to hash: use its id" : undefined;
}

/** Refuses a key that different calls would share, since all but the first would be answered without running. */
export function checkKey(key: unknown): void {
  for (const part of partsOf(key)) {
    const flaw = flawOf(part);
    if (flaw) throw interceptorError("idempotent", `cannot tell calls apart by a key with ${flaw}`);
  }
}

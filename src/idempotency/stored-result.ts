// A result is kept as the JSON of `{ value }`, with bytes as `{ $buffer }` or `{ $bytes }` in base64. The value's own
// keys that start with `$` get one more. A change needs a new format version.

import { isWebResponse } from "../engine/outcome/status.js";
import { asBytes, isStream } from "../utils/bytes.js";

/** Leaves room for the rest of the record within DynamoDB's 400 KB. */
const maxResultBytes = 380_000;

function renamed(value: unknown, rename: (name: string) => string): unknown {
  const marked = typeof value === "object" && value !== null && Object.keys(value).some((name) => name.startsWith("$"));
  if (!marked) return value;
  return Object.fromEntries(
    Object.entries(value).map(([name, member]) => [name.startsWith("$") ? rename(name) : name, member]),
  );
}

/** Writes a result as text, and throws if it cannot be kept. */
export function writeResult(value: unknown): string {
  const text = JSON.stringify({ value }, function (this: Record<string, unknown>, name, asJson) {
    const original = this[name];
    if (isStream(original) || isWebResponse(original)) throw new TypeError("A stream cannot be stored");
    const bytes = asBytes(original);
    if (bytes) return { [Buffer.isBuffer(original) ? "$buffer" : "$bytes"]: bytes.toString("base64") };
    return renamed(asJson, (key) => `$${key}`);
  });
  const size = Buffer.byteLength(text);
  if (size > maxResultBytes)
    throw new RangeError(`The result takes ${size} bytes, over the limit of ${maxResultBytes}`);
  return text;
}

/** Reads what `writeResult` wrote. */
export const readResult = (text: string): unknown =>
  JSON.parse(text, (_name, value) => {
    if (typeof value?.$buffer === "string") return Buffer.from(value.$buffer, "base64");
    if (typeof value?.$bytes === "string") return new Uint8Array(Buffer.from(value.$bytes, "base64"));
    return renamed(value, (key) => key.slice(1));
  }).value;

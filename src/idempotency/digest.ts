// Stored keys and fingerprints depend on every detail here. A change needs a new format version.
import { asBytes } from "../utils/bytes.js";

/**
 * Writes a value like JSON, but the same for any order of keys, and telling apart the values that JSON would write as
 * `{}`. It adds pieces to one list, so that no text is copied for each level above it.
 */
function write(given: unknown, pieces: string[]): void {
  const bytes = asBytes(given);
  if (bytes) {
    pieces.push(`bytes(${bytes.toString("base64")})`);
    return;
  }
  const value = typeof (given as Date | null)?.toJSON === "function" ? (given as Date).toJSON() : given;
  if (typeof value === "bigint") pieces.push(`${value}`);
  else if (typeof value !== "object" || value === null) pieces.push(JSON.stringify(value) ?? "null");
  else if (Array.isArray(value)) writeArray(value, pieces);
  else if (Symbol.iterator in value)
    pieces.push(`unordered(${Array.from(value as Iterable<unknown>, canonical).sort()})`);
  else writeObject(value, pieces);
}

function writeArray(items: unknown[], pieces: string[]): void {
  pieces.push("[");
  for (const [index, item] of items.entries()) {
    if (index > 0) pieces.push(",");
    // A hole is written as nothing.
    if (index in items) write(item, pieces);
  }
  pieces.push("]");
}

function writeObject(object: object, pieces: string[]): void {
  const members = Object.entries(object).filter(([, member]) => member !== undefined);
  // No quoted name starts with another, so sorting them sorts the whole members.
  const quoted = new Map(members.map(([name, member]) => [JSON.stringify(name), member]));
  pieces.push("{");
  for (const [index, name] of [...quoted.keys()].sort().entries()) {
    pieces.push(index > 0 ? `,${name}:` : `${name}:`);
    write(quoted.get(name), pieces);
  }
  pieces.push("}");
}

function canonical(value: unknown): string {
  const pieces: string[] = [];
  write(value, pieces);
  return pieces.join("");
}

/** A hash of any data, so that a store never sees a caller's key or payload, however long or private. */
export const digest = (value: unknown): string =>
  process.getBuiltinModule("node:crypto").createHash("sha256").update(canonical(value)).digest("hex");

// Stored keys and fingerprints depend on every detail here. A change needs a new format version.
import { createHash } from "node:crypto";
import { asBytes } from "../support/bytes.js";

/** Like JSON, but the same for any order of keys, and it tells apart the values that JSON would write as `{}`. */
function canonical(given: unknown): string {
  const bytes = asBytes(given);
  if (bytes) return `bytes(${bytes.toString("base64")})`;
  const value = typeof (given as Date | null)?.toJSON === "function" ? (given as Date).toJSON() : given;
  if (typeof value === "bigint") return `${value}`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value) ?? "null";
  if (Array.isArray(value)) return `[${value.map(canonical)}]`;
  if (Symbol.iterator in value) return `unordered(${Array.from(value as Iterable<unknown>, canonical).sort()})`;
  const members = Object.entries(value).filter(([, member]) => member !== undefined);
  return `{${members.map(([name, member]) => `${JSON.stringify(name)}:${canonical(member)}`).sort()}}`;
}

/** A hash of any data, so that a store never sees a caller's key or payload, however long or private. */
export const digest = (value: unknown): string => createHash("sha256").update(canonical(value)).digest("hex");

import { isError } from "../../engine/chain/errors.js";
import { isStream, tagOf } from "../../utils/bytes.js";

/** `JSON.stringify` that throws for what it would write as `{}`, and so lose without a word. */
export function toJson(data: unknown): string | undefined {
  if (isError(data)) {
    throw new TypeError("An Error cannot be sent as data: throw it, or use an HttpError", { cause: data });
  }
  const text = JSON.stringify(data);
  // A replacer makes JSON.stringify several times slower, so it runs only where something may have been lost.
  if (text?.includes("{}")) JSON.stringify(data, refuseLostData);
  return text;
}

function refuseLostData(key: string, value: unknown): unknown {
  if (isStream(value)) throw new TypeError("A stream cannot be sent as JSON: return it by itself, and not inside data");
  const tag = tagOf(value);
  if (typeof tag !== "string" || Object.keys(value as object).length > 0) return value;
  const { size, byteLength } = value as { size?: number; byteLength?: number };
  const isEmptyMember = key !== "" && (size ?? byteLength) === 0;
  if (isEmptyMember) return value;
  const cure = tag === "Promise" ? "await it" : "turn it into an array or a plain object";
  throw new TypeError(`A ${tag} cannot be sent as JSON: ${cure}`);
}

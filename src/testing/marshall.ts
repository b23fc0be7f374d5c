import type { AttributeValue } from "aws-lambda";
import { asBytes } from "../utils/bytes.js";

function toAttribute(value: unknown): AttributeValue {
  if (value === null || value === undefined) return { NULL: true };
  if (typeof value === "string") return { S: value };
  if (typeof value === "boolean") return { BOOL: value };
  if (typeof value === "number" || typeof value === "bigint") return { N: `${value}` };
  const bytes = asBytes(value);
  if (bytes) return { B: bytes.toString("base64") };
  return Array.isArray(value) ? { L: value.map(toAttribute) } : { M: marshall(value) };
}

/** An item in the attribute-value form of a DynamoDB stream. */
export const marshall = (item: object): Record<string, AttributeValue> =>
  Object.fromEntries(
    Object.entries(item).flatMap(([name, value]) => (value === undefined ? [] : [[name, toAttribute(value)]])),
  );

import type { AttributeValue } from "aws-lambda";
import type { JsonOptions } from "../payloads/parse-json.js";
import { PayloadError } from "../payloads/payload-error.js";

/** DynamoDB keeps 38 digits. What a number cannot hold stays exact: a bigint if it is whole, otherwise its text. */
function toNumber(text: string, { largeIntegers }: JsonOptions): number | bigint | string {
  const number = Number(text);
  if (/^-?\d+$/.test(text)) {
    if (Number.isSafeInteger(number)) return number;
    return largeIntegers === "string" ? text : BigInt(text);
  }
  const significantDigits = text.replace(/e.*|\D/gi, "").replace(/^0+|0+$/g, "");
  return significantDigits.length <= 15 || String(number) === text ? number : text;
}

const toBytes = (base64: string) => Buffer.from(base64, "base64");

function toValue({ S, N, BOOL, B, M, L, SS, NS, BS }: AttributeValue, options: JsonOptions): unknown {
  if (N !== undefined) return toNumber(N, options);
  if (B !== undefined) return toBytes(B);
  if (M) return unmarshall(M, options);
  if (L) return L.map((item) => toValue(item, options));
  if (NS) return NS.map((text) => toNumber(text, options));
  if (BS) return BS.map(toBytes);
  return S ?? BOOL ?? SS ?? null;
}

/** Turns an item in attribute-value form into plain data. Sets become arrays. */
export function unmarshall(item: Record<string, AttributeValue>, options: JsonOptions): Record<string, unknown> {
  if (Object.hasOwn(item, "__proto__")) throw new PayloadError("The item has the forbidden key __proto__");
  return Object.fromEntries(Object.entries(item).map(([name, value]) => [name, toValue(value, options)]));
}

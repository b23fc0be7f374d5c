import type { AttributeValue } from "aws-lambda";

/** DynamoDB keeps 38 digits. What a number cannot hold stays exact: a bigint if it is whole, otherwise its text. */
function toNumber(text: string): number | bigint | string {
  const number = Number(text);
  if (/^-?\d+$/.test(text)) return Number.isSafeInteger(number) ? number : BigInt(text);
  const digits = text
    .replace(/e.*|\D/gi, "")
    .replace(/^0+/, "")
    .replace(/0+$/, "");
  return digits.length <= 15 || String(number) === text ? number : text;
}

const toBytes = (base64: string) => Buffer.from(base64, "base64");

function toValue({ S, N, BOOL, B, M, L, SS, NS, BS }: AttributeValue): unknown {
  if (N !== undefined) return toNumber(N);
  if (B !== undefined) return toBytes(B);
  if (M) return unmarshall(M);
  return S ?? BOOL ?? SS ?? L?.map(toValue) ?? NS?.map(toNumber) ?? BS?.map(toBytes) ?? null;
}

/** Turns an item in attribute-value form into plain data. Sets become arrays. */
export function unmarshall(item: Record<string, AttributeValue>): Record<string, unknown> {
  if (Object.hasOwn(item, "__proto__")) throw new TypeError("The item has the forbidden key __proto__");
  return Object.fromEntries(Object.entries(item).map(([name, value]) => [name, toValue(value)]));
}

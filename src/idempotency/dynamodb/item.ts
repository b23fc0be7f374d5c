import type { AttributeValue } from "@aws-sdk/client-dynamodb";
import type { IdempotencyRecord } from "../store.js";

/** An item in attribute-value form. */
export type Item = Record<string, AttributeValue>;

/** A record as an item. `ttl` is only for DynamoDB's own cleaning, which can lag by days. */
export const toItem = (
  id: string,
  { version, status, owner, expiresAt, fingerprint, result }: IdempotencyRecord,
): Item => ({
  id: { S: id },
  version: { N: `${version}` },
  status: { S: status },
  owner: { S: owner },
  expiresAt: { N: `${expiresAt}` },
  ttl: { N: `${Math.ceil(expiresAt / 1000)}` },
  ...(fingerprint !== undefined && { fingerprint: { S: fingerprint } }),
  ...(result !== undefined && { result: { S: result } }),
});

/** The record that an item holds. */
export const toRecord = ({ version, status, owner, expiresAt, fingerprint, result }: Item): IdempotencyRecord => ({
  version: Number(version?.N),
  status: status?.S as IdempotencyRecord["status"],
  owner: owner?.S as string,
  expiresAt: Number(expiresAt?.N),
  ...(fingerprint?.S !== undefined && { fingerprint: fingerprint.S }),
  ...(result?.S !== undefined && { result: result.S }),
});

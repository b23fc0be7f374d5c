const proxyMembers = new Set([
  "statusCode",
  "statusDescription",
  "headers",
  "multiValueHeaders",
  "cookies",
  "body",
  "isBase64Encoded",
]);

/**
 * The status of a proxy result. API Gateway also takes digits in a string, but so much data has such a `statusCode` that
 * it counts only beside the other members of a proxy result.
 */
export function statusOf(result: unknown): number | undefined {
  const status = (result as { statusCode?: unknown } | null | undefined)?.statusCode;
  if (typeof status === "number") return status;
  if (typeof status !== "string" || !/^[1-5]\d\d$/.test(status)) return undefined;
  return Object.keys(result as object).every((name) => proxyMembers.has(name)) ? Number(status) : undefined;
}

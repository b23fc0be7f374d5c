import { isBlob, isStream, tagOf } from "../../utils/bytes.js";
import { isError } from "../chain/errors.js";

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
export function proxyStatusOf(result: unknown): number | undefined {
  const status = (result as { statusCode?: unknown } | null | undefined)?.statusCode;
  if (typeof status === "number") return status;
  if (typeof status !== "string" || !/^[1-5]\d\d$/.test(status)) return undefined;
  return Object.keys(result as object).every((name) => proxyMembers.has(name)) ? Number(status) : undefined;
}

/** Whether a value is a web `Response`. `instanceof` would load Node's whole fetch implementation. */
export const isWebResponse = (value: unknown): value is Response => tagOf(value) === "Response";

/**
 * Whether `http()` would take a value as a whole response, and not as data: what `json`, `redirect` or `sse` gives, a web
 * `Response`, or an object with a `statusCode` or with a stream as its `body`.
 *
 * @example
 * postHandle: (invocation, result) => (isResponse(result) ? result : { data: result })
 */
export function isResponse(value: unknown): boolean {
  // A stream can have a statusCode of its own, as S3's does.
  if (proxyStatusOf(value) !== undefined) return !isStream(value) && !isError(value);
  const body = (value as { body?: unknown } | null | undefined)?.body;
  return isWebResponse(value) || isStream(body) || isBlob(body);
}

/** Whether a value is a status from 400 to 599. */
export const isErrorStatus = (status: unknown): status is number =>
  Number.isInteger(status) && (status as number) >= 400 && (status as number) < 600;

/** The shape of an `HttpError`. */
export type ErrorWithStatus = Error & { statusCode: number; expose: boolean };

/**
 * Whether a value is an `HttpError`, or an error of its shape. Other libraries' errors have a `statusCode` too, but it is
 * that of a call they made, not of our response.
 */
export function isHttpError(value: unknown): value is ErrorWithStatus {
  if (!isError(value)) return false;
  const { statusCode, expose } = value as Partial<ErrorWithStatus>;
  return isErrorStatus(statusCode) && typeof expose === "boolean";
}

/** The status that any answer names: a proxy result's, a web `Response`'s or an `HttpError`'s. */
export function statusIn(answer: unknown): number | undefined {
  if (isError(answer)) return isHttpError(answer) ? answer.statusCode : undefined;
  return isWebResponse(answer) ? answer.status : proxyStatusOf(answer);
}

import { isDeadline, isError } from "../../chain/errors.js";
import type { Invocation } from "../../chain/invocation.js";
import { reportError } from "../../support/report.js";
import type { Issue } from "../../support/schema.js";
import { type HttpError, isErrorStatus } from "../http-error.js";
import { titleOf } from "../status-titles.js";
import type { HeadersInput } from "./headers.js";

/** An RFC 9457 problem document. It holds only what the caller may see. */
export interface Problem {
  type: string;
  title: string;
  status: number;
  detail?: string | undefined;
  /** Why a request failed its schema. */
  issues?: Issue[] | undefined;
  /** An `HttpError`'s `extensions`. */
  [extension: string]: unknown;
}

/** A response whose body stays an object until it is rendered. */
export interface ProblemResponse {
  statusCode: number;
  headers: HeadersInput;
  body: Problem;
}

/** RFC 9457's media type. */
export const problemType = "application/problem+json";

/** The response for a refusal or an error. */
export const problem = (
  status: number,
  detail?: string,
  headers?: HeadersInput,
  extensions?: object,
): ProblemResponse => ({
  statusCode: status,
  headers: { ...headers, "content-type": problemType },
  body: { type: "about:blank", title: titleOf(status), detail, ...extensions, status },
});

/** Whether a response is a problem that has not been rendered yet. */
export function isProblemResponse(value: unknown): value is ProblemResponse {
  const response = value as Partial<ProblemResponse> | null | undefined;
  return typeof response?.body?.status === "number" && response.headers?.["content-type"] === problemType;
}

/**
 * Whether a value is an `HttpError`, or an error of its shape. Other libraries' errors have a `statusCode` too, but it is
 * that of a call they made, not of our response.
 */
export function isHttpError(value: unknown): value is HttpError {
  if (!isError(value)) return false;
  const { statusCode, expose } = value as Partial<HttpError>;
  return isErrorStatus(statusCode) && typeof expose === "boolean";
}

/** The response for an error. Whatever the caller may not see is logged instead. */
export function problemFor(invocation: Invocation, error: Error): ProblemResponse {
  if (isHttpError(error) && error.expose)
    return problem(error.statusCode, error.message, error.headers, error.extensions);
  reportError(invocation, "The request failed:", error);
  if (isHttpError(error)) return problem(error.statusCode, undefined, error.headers);
  return problem(isDeadline(error) ? 504 : 500);
}

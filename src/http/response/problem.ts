import { isDeadline, isError } from "../../chain/errors.js";
import type { Invocation } from "../../chain/invocation.js";
import { reportError } from "../../support/report.js";
import { type HttpError, isErrorStatus, titleOf } from "../http-error.js";
import type { HeadersInput } from "./headers.js";

/** An RFC 9457 response. The body stays an object until it is rendered. */
export const problem = (status: number, detail?: string, headers?: HeadersInput, extensions?: object) => ({
  statusCode: status,
  headers: { ...headers, "content-type": "application/problem+json" },
  body: { type: "about:blank", title: titleOf(status), detail, ...extensions, status },
});

/** The response for an error. Whatever the caller may not see is logged instead. */
export function problemFor(invocation: Invocation, error: Error & Partial<HttpError>): ReturnType<typeof problem> {
  const { statusCode, expose, headers } = error;
  // Other libraries' errors have a statusCode too, but it is that of a call they made, not of our answer.
  const intended = isErrorStatus(statusCode) && typeof expose === "boolean";
  if (intended && expose) return problem(statusCode, error.message, headers, error.extensions);
  reportError(invocation, "The request failed:", error);
  return intended ? problem(statusCode, undefined, headers) : problem(isDeadline(error) ? 504 : 500);
}

/** Whether a value is an `HttpError`, or an error of the same shape. */
export const isIntendedError = (value: unknown): value is HttpError =>
  isError(value) && isErrorStatus((value as HttpError).statusCode) && typeof (value as HttpError).expose === "boolean";

import type { Invocation } from "../../engine/chain/invocation.js";
import { logErrorOnce } from "../../engine/outcome/log-error.js";
import { isHttpError } from "../../engine/outcome/status.js";
import { isDeadline } from "../../engine/outcome/verdict.js";
import type { Issue } from "../../payloads/schema.js";
import type { HttpError } from "../http-error.js";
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

/** The response for an error. Whatever the caller may not see is logged instead. */
export function problemFor(invocation: Invocation, error: Error): ProblemResponse {
  const known = isHttpError(error) ? (error as HttpError) : undefined;
  if (known?.expose) return problem(known.statusCode, known.message, known.headers, known.extensions);
  logErrorOnce(invocation, "The request failed:", error);
  return known ? problem(known.statusCode, undefined, known.headers) : problem(isDeadline(error) ? 504 : 500);
}

import { isErrorStatus } from "../engine/outcome/status.js";
import type { Refuse } from "../payloads/refuse.js";
import type { Issue } from "../payloads/schema.js";
import { check } from "../utils/options.js";
import type { HeadersInput } from "./response/headers.js";
import { plainHeaders } from "./response/headers.js";
import { titleOf } from "./status-titles.js";

/** Options for an `HttpError`. */
export interface HttpErrorOptions {
  /** Whether the caller may see the message. Default: true below 500. A hidden error is logged instead. */
  expose?: boolean;
  /** Headers for the response, such as `Retry-After`. */
  headers?: HeadersInput;
  /** More members for the problem document, such as `type`. Hidden along with the message. */
  extensions?: Record<string, unknown>;
  /** What led to this error. It is never sent. */
  cause?: unknown;
}

/**
 * An error that `http()` answers as RFC 9457 `application/problem+json`.
 *
 * @example
 * throw new HttpError(404, "No such order");
 */
export class HttpError extends Error {
  /** How `exceptionHandler` knows this class in another build of the library. */
  static readonly "~class"?: string = "HttpError";
  override name = "HttpError";
  declare readonly statusCode: number;
  declare readonly expose: boolean;
  declare readonly headers: HeadersInput | undefined;
  declare readonly extensions: Record<string, unknown> | undefined;

  constructor(status: number, message?: string, options: HttpErrorOptions = {}) {
    check("HttpError", "status", status, { accepts: isErrorStatus, expected: "from 400 to 599" });
    super(message ?? titleOf(status), options);
    this.statusCode = status;
    this.expose = options.expose ?? status < 500;
    this.headers = options.headers && plainHeaders(options.headers);
    this.extensions = options.extensions;
  }
}

/** Refuses a request's input with an `HttpError`. */
export const refuseRequest: Refuse = (status, message) => new HttpError(status, message);

/** What the issues of a 422 may take, however many and long the request makes them. */
const maxIssueBytes = 16_384;

/** The 422 for input that failed its schema. */
export function unprocessable(found: readonly Issue[]): HttpError {
  const issues: Issue[] = [];
  let bytes = 0;
  for (const issue of found) {
    bytes += Buffer.byteLength(JSON.stringify(issue));
    if (bytes > maxIssueBytes) break;
    issues.push(issue);
  }
  return new HttpError(422, "The request does not match its schema", { extensions: { issues } });
}

import { check } from "../support/options.js";
import type { Refuse } from "../support/refuse.js";
import type { HeadersInput } from "./response/headers.js";

// RFC 9110's names for 400 to 416 and 500 to 504, then those in use beyond them. node:http has them too, but costs
// 25 ms to import.
const clientErrors =
  "Bad Request,Unauthorized,Payment Required,Forbidden,Not Found,Method Not Allowed,Not Acceptable,,Request Timeout,Conflict,Gone,Length Required,Precondition Failed,Content Too Large,URI Too Long,Unsupported Media Type,Range Not Satisfiable";
const serverErrors = "Internal Server Error,Not Implemented,Bad Gateway,Service Unavailable,Gateway Timeout";
const others: Record<number, string> = {
  422: "Unprocessable Content",
  423: "Locked",
  428: "Precondition Required",
  429: "Too Many Requests",
};

/** The usual name of an error status, or of its class. */
export const titleOf = (status: number): string =>
  others[status] ||
  (status < 500 ? clientErrors : serverErrors).split(",")[status % 100] ||
  (status < 500 ? "Client Error" : "Server Error");

/** Whether a value is a status from 400 to 599. */
export const isErrorStatus = (status: unknown): status is number =>
  Number.isInteger(status) && (status as number) >= 400 && (status as number) < 600;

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
    this.headers = options.headers;
    this.extensions = options.extensions;
  }
}

/** Refuses a request's input with an `HttpError`. */
export const refuseRequest: Refuse = (status, message) => new HttpError(status, message);

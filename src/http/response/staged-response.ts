import { toError } from "../../engine/chain/errors.js";
import { internalsOf } from "../../engine/chain/internals.js";
import type { Invocation } from "../../engine/chain/invocation.js";
import { hasRequestLog, logError } from "../../engine/outcome/log-error.js";
import { isHttpError, isResponse } from "../../engine/outcome/status.js";
import { limitedClockOf } from "../../engine/wrapping/limited-clock.js";
import { andThen } from "../../utils/and-then.js";
import { type Awaitable, attempt } from "../../utils/awaitable.js";
import { type BodyStream, isStream } from "../../utils/bytes.js";
import { readLimitOf } from "./body-stream.js";
import { readWhole, withBytes } from "./buffer-body.js";
import { addHeader, type HeaderValue, type ResponseHead } from "./headers.js";
import { json } from "./json.js";
import { isProblemResponse, type Problem, type ProblemResponse, problem, problemFor } from "./problem.js";
import { type RenderedResponse, render } from "./render.js";
import { type CookieOptions, serializeCookie } from "./set-cookie.js";

/** Headers and cookies that reach whatever response leaves: a 200, a refusal, a 500 or a 504. */
export interface HttpResponse {
  /** Stages a header in place of any staged by that name. The result's own header still wins. */
  setHeader(name: string, value: HeaderValue): void;
  /** Stages a header after any staged by that name. */
  appendHeader(name: string, value: HeaderValue): void;
  /** Stages a cookie. The value is percent-encoded, and `request.cookies` decodes it. */
  setCookie(name: string, value: string, options?: CookieOptions): void;
  /**
   * For `beforeSend` hooks: turns any result into one form, which the hook may change and return.
   * It never throws: a result that cannot be sent becomes a logged 500.
   */
  render(result: unknown): Awaitable<RenderedResponse>;
}

/** They describe a body that an error has taken the place of. */
const bodyHeaders = ["content-disposition", "content-encoding", "content-length"];

/** One invocation's `HttpResponse`. */
export class StagedResponse implements HttpResponse {
  readonly #staged: ResponseHead = { headers: {}, cookies: [] };
  readonly #invocation: Invocation;
  #format: ((problem: Problem) => unknown) | undefined;
  #hasFailed = false;
  #declared: { data: unknown; status: number } | undefined;
  /** A stream can be read only once, and a result may be rendered by several hooks. */
  #buffered: Map<BodyStream, Promise<Buffer>> | undefined;

  constructor(invocation: Invocation, format?: (problem: Problem) => unknown) {
    this.#invocation = invocation;
    this.#format = format;
  }

  setHeader(name: string, value: HeaderValue) {
    addHeader(this.#staged, name, value, true);
  }

  appendHeader(name: string, value: HeaderValue) {
    addHeader(this.#staged, name, value);
  }

  setCookie(name: string, value: string, options?: CookieOptions) {
    addHeader(this.#staged, "set-cookie", serializeCookie(name, value, options));
  }

  /** Has this data leave as JSON, even if it is text or null, and gives its status to whatever data takes its place. */
  declare(data: unknown, status: number): void {
    this.#declared = { data, status: this.#declared?.status ?? status };
  }

  render(result: unknown): Awaitable<RenderedResponse> {
    return attempt(
      () => {
        if (!isHttpError(result)) return this.#prepare(result);
        if (!this.#invocation.error) internalsOf(this.#invocation).noteError?.(result);
        return this.renderError(result);
      },
      (thrown) => this.renderFailure(thrown),
    );
  }

  /** Renders the problem for an error that was thrown. */
  renderError(error: Error): Awaitable<RenderedResponse> {
    for (const name of bodyHeaders) delete this.#staged.headers[name];
    return attempt(
      () => this.#prepare(problemFor(this.#invocation, error)),
      (cause) => this.renderFailure(new Error("An HttpError cannot be sent", { cause })),
    );
  }

  /** Logs why a response cannot be sent, and renders a problem in its place. */
  renderFailure(thrown: unknown): Awaitable<RenderedResponse> {
    const invocation = this.#invocation;
    const error = toError(thrown);
    // The first error response could not be sent either, so this one uses none of the user's headers or formatting.
    if (this.#hasFailed) return render(problem(500), { headers: {}, cookies: [] });
    this.#hasFailed = true;
    const rendered = this.renderError(error);
    // The closing line of requestLog has room for one error.
    if (hasRequestLog(invocation) && invocation.error && invocation.error !== error) {
      logError(invocation, "The response to this error could not be sent:", invocation.error);
    }
    internalsOf(invocation).noteError?.(error);
    return rendered;
  }

  /** The steps for any answer: it is rendered, a problem is put in the user's format, and a stream is buffered. */
  #prepare(answer: unknown): Awaitable<RenderedResponse> {
    if (!isProblemResponse(answer)) return this.#buffer(this.#renderAsDeclared(answer));
    const standard = render(answer, this.#staged);
    const format = this.#format;
    if (!format) return standard;
    return attempt(
      () => andThen(format({ ...answer.body }), (body) => this.#buffer(render(withBody(answer, body), this.#staged))),
      (thrown) => {
        this.#format = undefined;
        logError(this.#invocation, "formatProblem failed, so the problem leaves as it is:", thrown);
        return standard;
      },
    );
  }

  #renderAsDeclared(result: unknown): RenderedResponse {
    const declared = this.#declared;
    if (!declared || this.#invocation.error || isResponse(result)) return render(result, this.#staged);
    const response = render(declared.data === result ? json(result) : result, this.#staged);
    response.statusCode = declared.status;
    return response;
  }

  /** Reads a body that is a stream to its end, unless the response leaves as a stream. */
  #buffer(response: RenderedResponse): Awaitable<RenderedResponse> {
    const { body } = response;
    if (!isStream(body) || internalsOf(this.#invocation).output) return response;
    const clock = limitedClockOf(this.#invocation);
    const read = () => readWhole(body, readLimitOf(this.#invocation));
    const reading = this.#buffered?.get(body) ?? (clock ? clock.underLimit(read) : read());
    this.#buffered ??= new Map();
    this.#buffered.set(body, reading);
    return reading.then((bytes) => withBytes(response, bytes));
  }
}

/** A problem with another body, which keeps its media type only if it is still a problem document. */
function withBody(response: ProblemResponse, body: unknown): object {
  if (body === undefined) throw new TypeError("formatProblem returned nothing");
  const { status, title } = Object(body);
  if (status === response.body.status && typeof title === "string") return { ...response, body };
  const type = typeof body === "string" ? "text/plain; charset=utf-8" : "application/json";
  return { ...response, headers: { ...response.headers, "content-type": type }, body };
}

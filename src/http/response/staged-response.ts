import type { Awaitable } from "../../chain/awaitable.js";
import { toError } from "../../chain/errors.js";
import { internalsOf } from "../../chain/internals.js";
import type { Invocation } from "../../chain/invocation.js";
import { type BodyStream, isStream, readChunks, readLimitOf } from "../../support/body-stream.js";
import { type CookieOptions, serializeCookie } from "../request/cookies.js";
import { addHeader, type HeaderValue, type ResponseHead } from "./headers.js";
import { isIntendedError, problemFor } from "./problem.js";
import { type RenderedResponse, render } from "./render.js";

/** Headers and cookies that reach whatever response leaves: a 200, a refusal, a 500 or a 504. */
export interface HttpResponse {
  /** Stages a header in place of any staged by that name. The result's own header still wins. */
  setHeader(name: string, value: HeaderValue): void;
  /** Stages a header after any staged by that name. */
  appendHeader(name: string, value: HeaderValue): void;
  /** Stages a cookie. The value is percent-encoded, and `request.cookies` decodes it. */
  setCookie(name: string, value: string, options?: CookieOptions): void;
  /**
   * For `beforeSend` hooks: turns any result into one form, which the hook may change and must return, since rendering
   * can use up a stream. It never throws: a result that cannot be sent becomes a logged 500.
   */
  render(result: unknown): Awaitable<RenderedResponse>;
}

/** Lambda refuses a larger buffered result. */
export const maxLambdaResultBytes = 6_291_556;

/** One invocation's `HttpResponse`. */
export class StagedResponse implements HttpResponse {
  readonly #staged: ResponseHead = { headers: {}, cookies: [] };
  readonly #invocation: Invocation;

  constructor(invocation: Invocation) {
    this.#invocation = invocation;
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

  render(result: unknown): Awaitable<RenderedResponse> {
    if (isIntendedError(result)) return this.fail(result);
    try {
      const response = render(result, this.#staged);
      const buffered = isStream(response.body) && !internalsOf(this.#invocation).send;
      return buffered ? this.#buffer(response).catch((thrown) => this.fail(thrown)) : response;
    } catch (thrown) {
      return this.fail(thrown);
    }
  }

  /** Renders the problem for an error, without the staged headers that describe a body which is not being sent. */
  fail(thrown: unknown): RenderedResponse {
    for (const name of ["disposition", "encoding", "length"]) delete this.#staged.headers[`content-${name}`];
    try {
      return render(problemFor(this.#invocation, toError(thrown)), this.#staged);
    } catch (cause) {
      return this.fail(new Error("An HttpError cannot be sent", { cause }));
    }
  }

  async #buffer(response: RenderedResponse): Promise<RenderedResponse> {
    const chunks: Uint8Array[] = [];
    let size = 0;
    await readChunks(response.body as BodyStream, readLimitOf(this.#invocation), (chunk) => {
      size += chunk.length;
      // Above Lambda's limit, since compression may yet bring a body under it.
      if (size > 10 * maxLambdaResultBytes) throw new RangeError("The body is too large to buffer: stream it");
      chunks.push(chunk);
    });
    const bytes = Buffer.concat(chunks);
    // Text stays text where it can, as a REST API decodes base64 only for its binary media types.
    const textual = /^text\/|json|xml|javascript/i.test(response.headers["content-type"] ?? "");
    const text = textual ? bytes.toString() : undefined;
    response.body = text === undefined || text.includes("\ufffd") ? bytes : text;
    return response;
  }
}

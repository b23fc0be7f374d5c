import { internalsOf } from "../../engine/chain/internals.js";
import type { Invocation, NoState, Provided } from "../../engine/chain/invocation.js";
import { enteredHttpSlot, kindSlot } from "../../engine/outcome/verdict.js";
import { roleKey } from "../../engine/wrapping/roles.js";
import type { ApiDescription } from "../../payloads/api-description.js";
import { andThen } from "../../utils/and-then.js";
import type { Awaitable } from "../../utils/awaitable.js";
import { aFunction, checkOptions, type Rule } from "../../utils/options.js";
import { exchangeOf, exchangeSlot, type HttpState } from "../http-state.js";
import { assertRequest } from "../request/assert-request.js";
import { currentRequestOf } from "../request/read-request.js";
import { StreamCloser } from "../response/body-stream.js";
import { encode, forStreaming } from "../response/encode.js";
import type { Problem } from "../response/problem.js";
import type { RenderedResponse } from "../response/render.js";
import { StagedResponse } from "../response/staged-response.js";
import type { HttpEvent } from "../sources/detect.js";
import type { HttpResult } from "../sources/source.js";

/** An ArkType schema is a function. */
const anySchema: Rule = { accepts: (value) => Object(value) === value, expected: "a Standard Schema or a JSON Schema" };

/** Options for `http`. */
export interface HttpOptions<Needs = HttpState> {
  /**
   * Gives the body for everything that would be `application/problem+json`. The status, the other headers, what is hidden
   * and what is logged stay as they are. Annotate its second parameter to read the state of interceptors before `http()`.
   */
  formatProblem?: ((problem: Problem, invocation: Invocation<HttpEvent, Needs>) => unknown) | undefined;
  /** Describes the body that `formatProblem` gives, for `openApi`: a Standard Schema or a JSON Schema. It checks nothing. */
  problemSchema?: object | undefined;
}

/** What `http()` tells `openApi`. */
export interface HttpDescription extends ApiDescription {
  formatsProblems?: boolean;
  problemSchema?: object | undefined;
}

/** The interceptor that `http()` returns. */
export interface HttpInterceptor<Needs = NoState> {
  readonly name: string;
  readonly openApi?: ApiDescription;
  preHandle(invocation: Invocation<HttpEvent, Needs>): Provided<HttpState>;
  resolveError(invocation: Invocation<HttpEvent, HttpState>, error: Error): unknown;
  beforeSend(invocation: Invocation<HttpEvent, HttpState>, response: unknown): Awaitable<HttpResult>;
}

/**
 * Reads any AWS HTTP event into `state.request`, turns errors into problem responses, and answers in the shape that
 * the caller's source needs. List it before every other HTTP interceptor.
 *
 * @example
 * withInterceptors(async (event, context, { state }) => ({ hello: state.request.query.get("name") }), [http()]);
 */
export function http<Needs = HttpState>(
  options: HttpOptions<Needs> & { formatProblem: unknown },
): NoInfer<HttpInterceptor<HttpState extends Needs ? NoState : Omit<Needs, keyof HttpState>>>;
export function http(options?: HttpOptions): HttpInterceptor;
export function http(options: HttpOptions = {}): HttpInterceptor {
  checkOptions("http", options, { formatProblem: aFunction, problemSchema: anySchema });
  const { formatProblem, problemSchema } = options;
  if (problemSchema && !formatProblem)
    throw new TypeError("http: problemSchema describes formatProblem, so give that too");
  const openApi: HttpDescription = {
    responses: { 500: "", 504: "The function ran out of time" },
    formatsProblems: !!formatProblem,
    problemSchema,
  };
  return {
    ...{ [roleKey]: "http" },
    name: "http",
    openApi,
    preHandle(invocation) {
      const request = currentRequestOf(invocation);
      assertRequest(request, invocation.event);
      const format =
        formatProblem && ((problem: Problem) => formatProblem(problem, invocation as Invocation<HttpEvent, HttpState>));
      const exchange = { request, response: new StagedResponse(invocation, format) };
      const internals = internalsOf(invocation);
      exchangeSlot.set(invocation, exchange);
      internals.watcher ??= new StreamCloser();
      if (!enteredHttpSlot.get(invocation)) enteredHttpSlot.set(invocation, internals.currentLink);
      // An earlier hook may have made this request out of an event of another kind.
      if (kindSlot.get(invocation) === "other") kindSlot.set(invocation, "request");
      return invocation.provide(exchange);
    },
    resolveError: (invocation, error) => exchangeOf("http", invocation).response.renderError(error),
    beforeSend: (invocation, result) =>
      andThen(exchangeOf("http", invocation).response.render(result), (rendered) => toResult(invocation, rendered)),
  };
}

function toResult(invocation: Invocation, rendered: RenderedResponse): Awaitable<HttpResult> {
  const { request, response } = exchangeOf("http", invocation);
  // A streamed response is encoded as it is sent.
  if (internalsOf(invocation).output) return forStreaming(rendered, request.method) as HttpResult;
  try {
    return encode(rendered, request);
  } catch (thrown) {
    return andThen(response.renderFailure(thrown), (failure) => toResult(invocation, failure));
  }
}

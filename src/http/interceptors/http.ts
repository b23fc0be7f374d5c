import { type Awaitable, andThen } from "../../chain/awaitable.js";
import { mistake } from "../../chain/errors.js";
import { internalsOf } from "../../chain/internals.js";
import type { Invocation, Provided } from "../../chain/invocation.js";
import { StreamCloser } from "../../support/body-stream.js";
import { checkOptions } from "../../support/options.js";
import { requestOf } from "../request/read-request.js";
import type { EventRequest, HttpRequest } from "../request/request.js";
import { encode } from "../response/encode.js";
import type { RenderedResponse } from "../response/render.js";
import { type HttpResponse, StagedResponse } from "../response/staged-response.js";
import type { HttpEvent } from "../sources/detect.js";
import type { HttpResult } from "../sources/source.js";

/** The state that `http()` provides, and that every other HTTP interceptor needs. */
export interface HttpState {
  request: HttpRequest;
  response: HttpResponse;
}

/** The interceptor that `http()` returns. */
export interface HttpInterceptor {
  readonly name: string;
  preHandle(invocation: Invocation<HttpEvent>): Provided<HttpState>;
  resolveError(invocation: Invocation<HttpEvent, HttpState>, error: Error): unknown;
  beforeSend(invocation: Invocation<HttpEvent, HttpState>, response: unknown): Awaitable<HttpResult>;
}

function finish(response: RenderedResponse, invocation: Invocation<unknown, HttpState>): HttpResult {
  const { state } = invocation;
  const request = state.request as EventRequest;
  try {
    // A streamed response is encoded as it is sent.
    return internalsOf(invocation).send ? (response as HttpResult) : encode(response, request);
  } catch (thrown) {
    return encode((state.response as StagedResponse).fail(thrown), request);
  }
}

/**
 * Reads any AWS HTTP event into `state.request`, turns errors into problem responses, and answers in the shape that
 * the caller's source needs. List it before every other HTTP interceptor.
 *
 * @example
 * withInterceptors(async (event, context, { state }) => ({ hello: state.request.query.get("name") }), [http()]);
 */
export function http(...options: []): HttpInterceptor {
  for (const given of options as object[]) checkOptions("http", given, {});
  return {
    name: "http",
    preHandle(invocation) {
      const request = requestOf(invocation);
      if (!request)
        throw mistake("http", "expected an HTTP request event from API Gateway, a Function URL, ALB or VPC Lattice");
      request.refresh();
      internalsOf(invocation).watcher ??= new StreamCloser();
      return invocation.provide({ request, response: new StagedResponse(invocation) });
    },
    resolveError: ({ state }, error) => (state.response as StagedResponse).fail(error),
    beforeSend: (invocation, result) =>
      andThen(invocation.state.response.render(result), (response) => finish(response, invocation)),
  };
}

/** The HTTP state, or an error for JavaScript users who left `http()` out. */
export function httpStateOf(name: string, { state }: Invocation<unknown, HttpState>): HttpState {
  if (!state.request || !state.response) throw mistake(name, "needs http() before it in the list");
  return state;
}

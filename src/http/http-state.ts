import { interceptorError } from "../engine/chain/errors.js";
import type { Interceptor, Summarized } from "../engine/chain/interceptor.js";
import type { Invocation } from "../engine/chain/invocation.js";
import { slot } from "../engine/chain/slot.js";
import type { EventRequest, HttpRequest } from "./request/request.js";
import type { HttpResponse, StagedResponse } from "./response/staged-response.js";

/** The state that `http()` provides, and that every other HTTP interceptor needs. */
export interface HttpState {
  request: HttpRequest;
  response: HttpResponse;
}

/** The same two objects, with the members that only built-in interceptors use. */
export interface Exchange {
  request: EventRequest;
  response: StagedResponse;
}

/** How what a Lambda authorizer is shown differs from a request. It never has the body. */
export interface AuthorizerView {
  /** False for a token authorizer, which gets one header's value and no others. */
  hasHeaders: boolean;
  /** Whether the request opens a WebSocket. */
  isHandshake: boolean;
  /** The path as the API's routes see it, without a custom domain's base path. */
  routedPath: string | undefined;
}

/** Set once `http()` or `authorizer()` has entered. */
export const exchangeSlot = /* @__PURE__ */ slot<Exchange>("exchange");

/** Set once `authorizer()` has entered. */
export const authorizerViewSlot = /* @__PURE__ */ slot<AuthorizerView>("authorizerView");

const missing = (name: string) => interceptorError(name, "needs http() before it in the list");

/** The HTTP state, or an error for JavaScript users who left `http()` out. */
export function httpStateOf(name: string, { state }: Invocation<unknown, HttpState>): HttpState {
  if (!state.request || !state.response) throw missing(name);
  return state;
}

/** The invocation's exchange, or that same error. */
export function exchangeOf(name: string, invocation: Invocation): Exchange {
  const exchange = exchangeSlot.get(invocation);
  if (!exchange) throw missing(name);
  return exchange;
}

/** An interceptor that runs after `http()` and provides `Provides`. */
export interface Providing<Provides>
  extends Interceptor<unknown, HttpState, Provides>,
    Summarized<HttpState, Provides> {}

import { withInterceptors } from "lambda-interceptors";
import { http } from "lambda-interceptors/http";
import { httpEvent, invoke, readResponse } from "lambda-interceptors/testing";

export const sources = [
  "rest",
  "http-api-v1",
  "http-api-v2",
  "function-url",
  "alb",
  "alb-multi",
  "lattice-v1",
  "lattice-v2",
];

/** A context whose deadline comes soon, while `invoke` itself stays patient. */
export const shortOfTime = { context: { getRemainingTimeInMillis: () => 40 } };

/** Sends a request to a Lambda handler, and reads the response. */
export const send = async (handler, request, options) =>
  readResponse(await invoke(handler, httpEvent(request), options));

/** A Lambda handler with `http()` first, around a function of the state. */
export const behindHttp = (ofState, interceptors = []) =>
  withInterceptors((_event, _context, invocation) => ofState(invocation.state, invocation), [http(), ...interceptors]);

/** The request that `http()` makes of an event. */
export async function requestOf(event) {
  let seen;
  await behindHttp(({ request }) => {
    seen = request;
  })(event);
  return seen;
}

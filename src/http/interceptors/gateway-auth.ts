import type { Interceptor } from "../../engine/chain/interceptor.js";
import { type GatewayUser, userIn } from "../gateway/caller.js";
import { exchangeSlot, type HttpState, httpStateOf } from "../http-state.js";
import { problem } from "../response/problem.js";

/** The interceptor that `gatewayAuth` gives. */
export interface GatewayAuth extends Interceptor<unknown, HttpState, { user: GatewayUser }> {
  /** For the compiler only: the events for which it needs no `http()`. */
  readonly "~aloneFor"?: { requestContext: { connectionId: string } };
}

/**
 * Provides `state.user` from what the gateway's JWT, Cognito, Lambda or IAM authorizer has decided. It checks no token
 * itself, and answers 401 on a route that has no authorizer. On a WebSocket API it needs no `http()`.
 *
 * @example
 * [http(), gatewayAuth(), authorize(({ state }: Invocation<unknown, { user: GatewayUser }>) => state.user.groups.includes("admin"))]
 */
export function gatewayAuth(): GatewayAuth;
export function gatewayAuth(options: object = {}): GatewayAuth {
  // A JavaScript user may believe that { scopes } or { issuer } is being checked.
  if (Object.keys(options).length > 0)
    throw new TypeError("gatewayAuth: it takes no options: add authorize() after it");
  return {
    name: "gatewayAuth",
    openApi: {
      security: { gateway: { type: "apiKey", in: "header", name: "Authorization" } },
      responses: { 401: "The gateway has not authorized the caller" },
    },
    preHandle(invocation) {
      const isWebSocket = !exchangeSlot.get(invocation) && Object(invocation.event).requestContext?.connectionId;
      if (!isWebSocket) httpStateOf("gatewayAuth", invocation);
      const user = userIn(invocation.event);
      if (user) return invocation.provide({ user });
      return invocation.respond(isWebSocket ? { statusCode: 401 } : problem(401, "No authorizer has named the caller"));
    },
  };
}

import type { Awaitable } from "../../chain/awaitable.js";
import type { Interceptor } from "../../chain/interceptor.js";
import type { Invocation } from "../../chain/invocation.js";
import { aFunction, requireOptions } from "../../support/options.js";
import { type HttpState, httpStateOf } from "../http-state.js";
import { problem } from "../response/problem.js";

/** Options for `bearerAuth`. */
export interface BearerAuthOptions<User> {
  /**
   * Gives the token's user, or `undefined`, `null` or `false` for a 401. What it throws takes the error path, since a
   * failed look-up says nothing about the token.
   */
  verify(token: string, invocation: Invocation<unknown, HttpState>): Awaitable<User | undefined | null | false>;
}

const challenge = (detail: string, parameters = "") =>
  problem(401, detail, { "www-authenticate": `Bearer${parameters}` });

/**
 * Provides `state.user` for the bearer token in `Authorization`, or answers 401 with `WWW-Authenticate`.
 *
 * @example
 * bearerAuth({ verify: (token) => sessions.find(token) })
 */
export function bearerAuth<User>(options: BearerAuthOptions<User>): Interceptor<unknown, HttpState, { user: User }> {
  requireOptions("bearerAuth", options, { verify: aFunction });
  return bearerInterceptor("bearerAuth", async (token, invocation) => {
    const user = await options.verify(token, invocation);
    return user ? { user } : "The token is not valid";
  });
}

/** The interceptor behind `bearerAuth` and `jwtAuth`. `verify` gives the user, or the reason for a 401. */
export function bearerInterceptor<User>(
  name: string,
  verify: (token: string, invocation: Invocation<unknown, HttpState>) => Promise<{ user: User } | string>,
): Interceptor<unknown, HttpState, { user: User }> {
  return {
    name,
    openApi: {
      security: { bearer: { type: "http", scheme: "bearer" } },
      responses: { 401: "The token is missing or not valid" },
    },
    async preHandle(invocation) {
      const authorization = httpStateOf(name, invocation).request.header("authorization") ?? "";
      const token = /^bearer +(\S+)$/i.exec(authorization.trim())?.[1];
      if (!token) return invocation.respond(challenge("A bearer token is required"));
      const verdict = await verify(token, invocation);
      return typeof verdict === "string"
        ? invocation.respond(challenge(verdict, ' error="invalid_token"'))
        : invocation.provide(verdict);
    },
  };
}

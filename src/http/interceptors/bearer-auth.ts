import type { Interceptor } from "../../engine/chain/interceptor.js";
import type { Invocation } from "../../engine/chain/invocation.js";
import { slot } from "../../engine/chain/slot.js";
import type { ApiDescription } from "../../payloads/api-description.js";
import type { Awaitable } from "../../utils/awaitable.js";
import { aFunction, requireOptions } from "../../utils/options.js";
import { type HttpState, httpStateOf } from "../http-state.js";
import { findToken, type TokenOptions, tokenRules } from "../request/token.js";
import { problem } from "../response/problem.js";

/** Options for `bearerAuth`. */
export interface BearerAuthOptions<User, Optional extends boolean = false, Needs = HttpState>
  extends TokenOptions<Optional> {
  /**
   * Gives the token's user, or `undefined`, `null` or `false` for a 401. What it throws takes the error path, since a
   * failed look-up says nothing about the token. Annotate its second parameter to read earlier state.
   */
  verify(token: string, invocation: Invocation<unknown, Needs>): Awaitable<User | undefined | null | false>;
}

/** An interceptor that provides `user`, which may be absent if the login is optional. */
export type Login<User, Optional extends boolean = false, Needs = HttpState> = true extends Optional
  ? Interceptor<unknown, WithHttp<Needs>, { user?: User }>
  : Interceptor<unknown, WithHttp<Needs>, { user: User }>;

type WithHttp<Needs> = HttpState extends Needs ? HttpState : HttpState & Needs;

/** The tokens that logins have read, which `requestLog` keeps out of the payloads. */
export const tokensSlot = /* @__PURE__ */ slot<string[]>("tokens");

/** What a login tells `openApi`, which finds out for itself where `token` looks. */
export interface LoginDescription extends ApiDescription {
  scheme?: string | undefined;
  token?: TokenOptions["token"];
}

/**
 * Provides `state.user` for the bearer token in `Authorization`, or answers 401 with `WWW-Authenticate`.
 *
 * @example
 * bearerAuth({ verify: (token) => sessions.find(token) })
 */
export function bearerAuth<User, Optional extends boolean = boolean, Needs = HttpState>(
  options: BearerAuthOptions<User, Optional, Needs> & { optional: Optional },
): Login<User, Optional, NoInfer<Needs>>;
export function bearerAuth<User, Needs = HttpState>(
  options: BearerAuthOptions<User, false, Needs>,
): Login<User, false, NoInfer<Needs>>;
export function bearerAuth<User>(options: BearerAuthOptions<User, boolean>): Login<User> {
  requireOptions("bearerAuth", options, { verify: aFunction }, tokenRules);
  return bearerInterceptor("bearerAuth", options, async (token, invocation) =>
    userOrRefusal(await options.verify(token, invocation)),
  );
}

/** The user that a look-up has found, or the reason for a 401 if it found none. */
export const userOrRefusal = <User>(user: User | undefined | null | false): { user: User } | string =>
  user ? { user } : "The token is not valid";

/** The interceptor behind `bearerAuth` and `jwtAuth`. `verify` gives the user, or the reason for a 401. */
export function bearerInterceptor<User>(
  name: string,
  options: TokenOptions<boolean>,
  verify: (token: string, invocation: Invocation<unknown, HttpState>) => Promise<{ user: User } | string>,
): Login<User> {
  const { scheme = "Bearer", optional } = options;
  const challenge = (detail: string, parameters = "") =>
    problem(401, detail, { "www-authenticate": scheme + parameters });
  const required = options.token || options.scheme ? "A token is required" : "A bearer token is required";
  const openApi: LoginDescription = {
    security: { [scheme.toLowerCase().replaceAll("+", "_")]: { type: "http", scheme: scheme.toLowerCase() } },
    scheme,
    token: options.token,
    optional,
    responses: { 401: "The token is missing or not valid" },
  };
  return {
    name,
    openApi,
    async preHandle(invocation) {
      const found = findToken(name, httpStateOf(name, invocation).request, options);
      if (found === "missing" && optional) return true as never;
      if (typeof found === "string") return invocation.respond(challenge(required));
      tokensSlot.set(invocation, [...(tokensSlot.get(invocation) ?? []), found.token]);
      const checked = await verify(found.token, invocation);
      return typeof checked === "string"
        ? invocation.respond(challenge(checked, ' error="invalid_token"'))
        : invocation.provide(checked);
    },
  };
}

import type { APIGatewayAuthorizerResult, APIGatewaySimpleAuthorizerResult } from "aws-lambda";
import { interceptorError, isError } from "../engine/chain/errors.js";
import type { Invocation, Provided } from "../engine/chain/invocation.js";
import { PerInvocation } from "../engine/chain/per-invocation.js";
import { logError } from "../engine/outcome/log-error.js";
import { statusIn } from "../engine/outcome/status.js";
import type { HttpState } from "../http/http-state.js";
import { authorizerViewSlot, exchangeSlot } from "../http/http-state.js";
import { StagedResponse } from "../http/response/staged-response.js";
import { aFunction, checkOptions, oneOf } from "../utils/options.js";
import { arnsFor, denial, policy, type Resources, someResources } from "./policy.js";
import { type AuthorizerEvent, type Question, readEvent } from "./read-event.js";
import { checkPrincipal, contextFor, type Principal } from "./verdict.js";

/** Options for `authorizer`. */
export interface AuthorizerOptions<Form extends "policy" | "simple" = "policy"> {
  /** `"simple"` is for an HTTP API with simple responses on, which its event does not tell. Default `"policy"`. */
  response?: Form | undefined;
  /**
   * What a policy allows. The gateway caches it by token and not by route, so the default, `"request"`, needs that cache
   * off, and `"api"` needs checks that do not depend on the route.
   */
  resources?: Resources | ((principal: Principal) => Resources) | undefined;
}

/** The interceptor that `authorizer` gives. */
export interface Authorizer<Form extends "policy" | "simple" = "policy"> {
  readonly name: string;
  preHandle(invocation: Invocation<AuthorizerEvent>): Provided<HttpState>;
  resolveError(invocation: Invocation<AuthorizerEvent, HttpState>, error: Error): unknown;
  beforeSend(
    invocation: Invocation<AuthorizerEvent, HttpState>,
    response: unknown,
  ): Form extends "simple"
    ? APIGatewaySimpleAuthorizerResult & { context?: Record<string, unknown> }
    : APIGatewayAuthorizerResult;
  /** For the compiler only: what the handler may return. */
  readonly "~result"?: { allowed: Principal | { statusCode: number } };
}

/**
 * Takes `http()`'s place in a Lambda authorizer, so that the same guards work at the gateway. The handler returns the
 * principal. A 401 fails with `Unauthorized`, a 403 denies, and any other failure fails the invocation.
 *
 * @example
 * withInterceptors((event, context, { state }) => ({ principalId: state.user.sub }), [authorizer(), jwtAuth(issuer)]);
 */
export function authorizer<Form extends "policy" | "simple" = "policy">(
  options: AuthorizerOptions<Form> = {},
): Authorizer<NoInfer<Form>> {
  checkOptions("authorizer", options, {
    response: oneOf(["policy", "simple"]),
    resources: { ...someResources, accepts: (value) => aFunction.accepts(value) || someResources.accepts(value) },
  });
  const { resources = "request" } = options;
  const isSimple = options.response === "simple";
  if (isSimple && options.resources) throw new TypeError("authorizer: a simple response has no resources");
  const questions = new PerInvocation<Question>();

  function allow(invocation: Invocation, principal: Principal, question: Question): object {
    const context = contextFor(principal, question, isSimple);
    if (isSimple) return { isAuthorized: true, context };
    const chosen = typeof resources === "function" ? resources(principal) : resources;
    const arns = arnsFor(chosen, question);
    if (arns.length === 0) {
      const reason = new Error("The path has a * or a ?, or is too long for a policy: choose other resources");
      if (chosen === "request") logError(invocation, "The request is denied:", reason);
      return denial(question);
    }
    const { principalId, usageIdentifierKey } = principal;
    return { ...policy(principalId, "Allow", arns), context, ...(usageIdentifierKey && { usageIdentifierKey }) };
  }

  return {
    name: "authorizer",
    preHandle(invocation) {
      const question = readEvent(invocation.event);
      if (isSimple && question.version !== "2.0")
        throw interceptorError("authorizer", "can give a simple response only to payload 2.0");
      questions.set(invocation, question);
      const exchange = { request: question.request, response: new StagedResponse(invocation) };
      exchangeSlot.set(invocation, exchange);
      authorizerViewSlot.set(invocation, question.view);
      return invocation.provide(exchange);
    },
    // It is thrown again from beforeSend, where no earlier interceptor can turn it into an answer.
    resolveError: (_invocation, error) => error,
    beforeSend(invocation, response) {
      const question = questions.get(invocation) as Question;
      const status = statusIn(response);
      // API Gateway gives a 401 for this exact message, and a 500 for any other.
      if (status === 401)
        throw new Error("Unauthorized", { cause: isError(response) ? response : Object(response).body?.detail });
      if (status === 403) return (isSimple ? { isAuthorized: false } : denial(question)) as never;
      if (invocation.error || isError(response)) throw invocation.error ?? response;
      if (status !== undefined)
        throw new Error(`authorizer: the answer was a ${status}, and it can only give a 401 or a 403`);
      checkPrincipal(response);
      return allow(invocation, response, question) as never;
    },
  };
}

// What API Gateway adds to a request after it has matched a route and asked an authorizer.
import type { HttpSource } from "../http/sources/source.js";

type Members = Record<string, unknown>;

/** What a route's authorizer has decided, in the spelling of either payload format. Its values go in as they are. */
export type AuthorizerInit =
  | { claims: Members; scopes?: readonly string[] | null }
  | { jwt: { claims: Members; scopes?: readonly string[] | null } }
  | { lambda: Members | null }
  | { iam: Members }
  | { principalId: string; [key: string]: unknown };

/** The members of a test request that only a gateway knows. */
export interface GatewayInit {
  /** As the handler should read them: they are encoded if the source leaves them so. */
  pathParameters?: Record<string, string>;
  authorizer?: AuthorizerInit;
}

const hasRoutes = ["rest", "http-api-v1", "http-api-v2"];

function forPayloadV2(given: Members): Members {
  if ("jwt" in given || "lambda" in given || "iam" in given) return { authorizer: given };
  const isToken = "claims" in given && !("principalId" in given);
  return { authorizer: isToken ? { jwt: { scopes: null, ...given } } : { lambda: given } };
}

function forPayloadV1(given: Members, identity: object): Members {
  if ("iam" in given) return { identity: { ...identity, ...Object(given.iam) } };
  return { authorizer: given.lambda ? { principalId: "user", ...given.lambda } : (given.jwt ?? given) };
}

/** A copy of an event with the path parameters and the authorizer's verdict where its source keeps them. */
export function withGatewayAdditions(event: object, source: HttpSource, init: GatewayInit): object {
  const { pathParameters, authorizer } = init;
  const added: Members = {};
  if (pathParameters) {
    if (!hasRoutes.includes(source)) throw new TypeError(`httpEvent: ${source} has no pathParameters: use a router`);
    const spell = source === "rest" ? encodeURIComponent : String;
    added.pathParameters = Object.fromEntries(
      Object.entries(pathParameters).map(([name, value]) => [name, spell(value)]),
    );
  }
  if (authorizer) {
    if (![...hasRoutes, "function-url"].includes(source)) throw new TypeError(`httpEvent: ${source} has no authorizer`);
    const { requestContext, version } = event as { requestContext: { identity: object }; version?: string };
    const verdict = version === "2.0" ? forPayloadV2(authorizer) : forPayloadV1(authorizer, requestContext.identity);
    added.requestContext = { ...requestContext, ...verdict };
  }
  return { ...event, ...added };
}

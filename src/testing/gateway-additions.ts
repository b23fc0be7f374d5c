// What API Gateway adds to a request after it has matched a route and asked an authorizer.
import { unescape as decodeLeniently } from "node:querystring";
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

const decodeSegment = (segment: string) => decodeLeniently(segment).replaceAll("/", "%2F");

const hasRoutes = ["rest", "http-api-v1", "http-api-v2"];

function forPayloadV2(given: Members): Members {
  if ("jwt" in given) return { authorizer: { ...given, jwt: { scopes: null, ...Object(given.jwt) } } };
  if ("lambda" in given || "iam" in given) return { authorizer: given };
  const isToken = "claims" in given && !("principalId" in given);
  return { authorizer: isToken ? { jwt: { scopes: null, ...given } } : { lambda: given } };
}

function forPayloadV1(given: Members, identity: object): Members {
  if ("iam" in given) return { identity: { ...identity, ...Object(given.iam) } };
  const passedOn = Object(given.lambda ? { principalId: "user", ...given.lambda } : (given.jwt ?? given));
  return { authorizer: "principalId" in passedOn ? { integrationLatency: 0, ...passedOn } : passedOn };
}

/** The route that gives these parameters for a path. Each takes the last segments that spell its value. */
function resourceFor(path: string, parameters: Record<string, string>): string {
  let resource = `${path.replace(/\/$/, "").split("/").map(decodeSegment).join("/")}/`;
  for (const [name, value] of Object.entries(parameters).reverse()) {
    const spellings = [`${value}`.replaceAll("/", "%2F"), `${value}`];
    const spelling = spellings.find((each) => resource.includes(`/${each}/`));
    if (spelling === undefined) continue;
    const start = resource.lastIndexOf(`/${spelling}/`) + 1;
    const placeholder = spelling.includes("/") ? `{${name}+}` : `{${name}}`;
    resource = resource.slice(0, start) + placeholder + resource.slice(start + spelling.length);
  }
  return resource.slice(0, -1) || "/";
}

/** A copy of an event with the path parameters and what the authorizer passes on where its source keeps them. */
export function withGatewayAdditions(event: object, source: HttpSource, path: string, init: GatewayInit): object {
  const { pathParameters, authorizer } = init;
  const { requestContext, version } = event as { requestContext: { identity: object }; version?: string };
  const added: Members = {};
  if (pathParameters) {
    if (!hasRoutes.includes(source)) throw new TypeError(`httpEvent: ${source} has no pathParameters: use a router`);
    const resource = resourceFor(path, pathParameters);
    function spell(name: string, value: string): string {
      if (source !== "rest") return String(value);
      const encoded = encodeURIComponent(value);
      return resource.includes(`{${name}+}`) ? encoded.replaceAll("%2F", "/") : encoded;
    }
    added.pathParameters = Object.fromEntries(
      Object.entries(pathParameters).map(([name, value]) => [name, spell(name, value)]),
    );
    if (version !== "2.0") {
      added.resource = resource;
      added.requestContext = { ...requestContext, resourcePath: resource };
    }
  }
  if (authorizer) {
    if (![...hasRoutes, "function-url"].includes(source)) throw new TypeError(`httpEvent: ${source} has no authorizer`);
    const caller = version === "2.0" ? forPayloadV2(authorizer) : forPayloadV1(authorizer, requestContext.identity);
    added.requestContext = { ...(added.requestContext ?? requestContext), ...caller };
  }
  return { ...event, ...added };
}

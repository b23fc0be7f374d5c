import type {
  APIGatewayRequestAuthorizerEvent,
  APIGatewayRequestAuthorizerEventV2,
  APIGatewayTokenAuthorizerEvent,
} from "aws-lambda";
import { aString, checkOptions, oneOf } from "../utils/options.js";
import { arn } from "./event-parts.js";
import { payloadV1Event, payloadV2Event } from "./source-events.js";
import { type RequestInit, requestRules, toWire, type WireRequest } from "./wire-request.js";

interface EventBySource {
  "rest-token": APIGatewayTokenAuthorizerEvent;
  rest: APIGatewayRequestAuthorizerEvent;
  "http-api-v1": APIGatewayRequestAuthorizerEvent;
  "http-api-v2": APIGatewayRequestAuthorizerEventV2;
  websocket: APIGatewayRequestAuthorizerEvent;
}

/** A request, and the kind of authorizer that is asked about it. */
export interface AuthorizerEventInit<Source extends keyof EventBySource = keyof EventBySource>
  extends Omit<RequestInit, "body"> {
  /** Default `"http-api-v2"`. `"rest"` is a REST API's request authorizer. */
  source?: Source;
  /** Default `$default` for HTTP APIs, and otherwise `test`. */
  stage?: string;
}

const stageArn = (stage: string) => arn("execute-api", `abcdef1234/${stage}`);
const routeArn = ({ method, path }: WireRequest, stage: string) => `${stageArn(stage)}/${method}${path}`;
const authorizationOf = ({ headers }: WireRequest) =>
  headers.flatMap(([name, value]) => (name.toLowerCase() === "authorization" ? [value] : [])).join(",");

function requestEvent(request: WireRequest, isHttpApi: boolean, stage: string) {
  const { body: _body, isBase64Encoded: _isBase64, ...event } = payloadV1Event(request, isHttpApi, stage);
  return {
    ...event,
    // An authorizer gets an empty map where a handler gets null.
    queryStringParameters: event.queryStringParameters ?? {},
    multiValueQueryStringParameters: event.multiValueQueryStringParameters ?? {},
    pathParameters: event.pathParameters ?? {},
    stageVariables: {},
    type: "REQUEST",
    methodArn: routeArn(request, stage),
  };
}

const builders: Record<keyof EventBySource, (request: WireRequest, stage?: string) => object> = {
  "rest-token": (request, stage = "test") => ({
    type: "TOKEN",
    methodArn: routeArn(request, stage),
    authorizationToken: authorizationOf(request),
  }),
  rest: (request, stage = "test") => requestEvent(request, false, stage),
  "http-api-v1": (request, stage = "$default") => ({
    ...requestEvent(request, true, stage),
    identitySource: authorizationOf(request),
    authorizationToken: authorizationOf(request),
  }),
  "http-api-v2"(request, stage = "$default") {
    const { isBase64Encoded: _, ...event } = payloadV2Event(request, false, stage);
    return {
      ...event,
      type: "REQUEST",
      routeArn: routeArn(request, stage),
      identitySource: [authorizationOf(request)],
    };
  },
  websocket(request, stage = "test") {
    const { httpMethod: _method, path: _path, resource: _resource, ...event } = requestEvent(request, false, stage);
    const { apiId, domainName, requestId, extendedRequestId, requestTime, requestTimeEpoch, identity } =
      event.requestContext;
    const requestContext = {
      ...{ apiId, domainName, requestId, extendedRequestId, requestTime, requestTimeEpoch, identity, stage },
      routeKey: "$connect",
      eventType: "CONNECT",
      messageDirection: "IN",
      connectionId: "abcdef1234=",
      connectedAt: requestTimeEpoch,
    };
    return { ...event, methodArn: `${stageArn(stage)}/$connect`, requestContext };
  },
};

/**
 * The event with which API Gateway asks a Lambda authorizer about a request.
 *
 * @example
 * authorizerEvent({ source: "rest-token", path: "/orders", headers: { authorization: `Bearer ${token}` } })
 */
export function authorizerEvent<Source extends keyof EventBySource = "http-api-v2">(
  init: AuthorizerEventInit<Source> = {},
): EventBySource[NoInfer<Source>] {
  const { body: _, ...rules } = requestRules;
  checkOptions("authorizerEvent", init, { source: oneOf(Object.keys(builders)), stage: aString, ...rules });
  return builders[init.source ?? "http-api-v2"](toWire(init), init.stage) as never;
}

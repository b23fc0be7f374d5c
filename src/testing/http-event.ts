import type { ALBEvent, APIGatewayProxyEvent, APIGatewayProxyEventV2 } from "aws-lambda";
import type { LatticeEventV1, LatticeEventV2 } from "../http/sources/lattice.js";
import type { HttpSource } from "../http/sources/source.js";
import { anObject, aString, checkOptions, oneOf } from "../utils/options.js";
import { type GatewayInit, withGatewayAdditions } from "./gateway-additions.js";
import { albEvent, latticeEvent, payloadV1Event, payloadV2Event } from "./source-events.js";
import { type RequestInit, requestRules, toWire, type WireRequest } from "./wire-request.js";

/** A request, and the source that it comes through. */
export interface HttpEventInit<Source extends HttpSource = HttpSource> extends RequestInit, GatewayInit {
  /** Default `"http-api-v2"`. */
  source?: Source;
  /** API Gateway's stage. Default `test` for REST and `$default` for HTTP APIs. */
  stage?: string;
}

interface EventBySource {
  rest: APIGatewayProxyEvent;
  "http-api-v1": APIGatewayProxyEvent;
  "http-api-v2": APIGatewayProxyEventV2;
  "function-url": APIGatewayProxyEventV2;
  alb: ALBEvent;
  "alb-multi": ALBEvent;
  "lattice-v1": LatticeEventV1;
  "lattice-v2": LatticeEventV2;
}

const builders: Record<HttpSource, (request: WireRequest, stage?: string) => object> = {
  rest: (request, stage) => payloadV1Event(request, false, stage),
  "http-api-v1": (request, stage) => payloadV1Event(request, true, stage),
  "http-api-v2": (request, stage) => payloadV2Event(request, false, stage),
  "function-url": (request) => payloadV2Event(request, true),
  alb: (request) => albEvent(request, false),
  "alb-multi": (request) => albEvent(request, true),
  "lattice-v1": (request) => latticeEvent(request, 1),
  "lattice-v2": (request) => latticeEvent(request, 2),
};

/**
 * The event that a source makes of a request, with that source's own encoding and losses.
 *
 * @example
 * httpEvent({ source: "alb", method: "POST", path: "/orders", body: { item: "tea" } })
 */
export function httpEvent<Source extends HttpSource = "http-api-v2">(
  init: HttpEventInit<Source> = {},
): EventBySource[NoInfer<Source>] {
  checkOptions("httpEvent", init, {
    source: oneOf(Object.keys(builders)),
    stage: aString,
    ...requestRules,
    pathParameters: anObject,
    authorizer: anObject,
  });
  const { source = "http-api-v2" } = init;
  const request = toWire(init);
  return withGatewayAdditions(builders[source](request, init.stage), source, request.path, init) as never;
}

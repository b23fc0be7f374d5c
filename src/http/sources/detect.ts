import type { ALBEvent, APIGatewayProxyEvent, APIGatewayProxyEventV2 } from "aws-lambda";
import { alb } from "./alb.js";
import { type LatticeEventV1, type LatticeEventV2, lattice } from "./lattice.js";
import { payloadV1 } from "./payload-v1.js";
import { payloadV2 } from "./payload-v2.js";
import type { Dialect } from "./source.js";

/** Any event that `http()` reads. */
export type HttpEvent = APIGatewayProxyEvent | APIGatewayProxyEventV2 | ALBEvent | LatticeEventV1 | LatticeEventV2;

type Unknown = { [key: string]: Unknown | undefined };

/** The event's dialect, if it is an HTTP request. The order matters, since the shapes overlap. */
export function dialectOf(value: unknown): Dialect | undefined {
  const event = (value ?? {}) as Unknown;
  const context = event.requestContext ?? {};
  // Authorizer and WebSocket events look like requests, but do not take a proxy response.
  if (event.methodArn || event.routeArn || context.connectionId) return undefined;
  if (context.http?.method) return payloadV2;
  if (event.httpMethod) return context.elb ? alb : payloadV1;
  return event.method && (context.serviceArn || event.raw_path) ? lattice : undefined;
}

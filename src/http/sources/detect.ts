import type { ALBEvent, APIGatewayProxyEvent, APIGatewayProxyEventV2 } from "aws-lambda";
import { httpShapeOf } from "../../engine/outcome/http-shape.js";
import { alb } from "./alb.js";
import { type LatticeEventV1, type LatticeEventV2, lattice } from "./lattice.js";
import { payloadV1 } from "./payload-v1.js";
import { payloadV2 } from "./payload-v2.js";
import type { Dialect } from "./source.js";

/** Any event that `http()` reads. */
export type HttpEvent = APIGatewayProxyEvent | APIGatewayProxyEventV2 | ALBEvent | LatticeEventV1 | LatticeEventV2;

const dialects = { payloadV1, payloadV2, alb, lattice };

/** The event's dialect, if it is an HTTP request. */
export function dialectOf(event: unknown): Dialect | undefined {
  const shape = httpShapeOf(event);
  return shape && dialects[shape];
}

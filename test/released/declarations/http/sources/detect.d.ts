import type { ALBEvent, APIGatewayProxyEvent, APIGatewayProxyEventV2 } from "aws-lambda";
import { type LatticeEventV1, type LatticeEventV2 } from "./lattice.js";
import type { Dialect } from "./source.js";
export type HttpEvent = APIGatewayProxyEvent | APIGatewayProxyEventV2 | ALBEvent | LatticeEventV1 | LatticeEventV2;
export declare function dialectOf(value: unknown): Dialect | undefined;

import type { ALBEvent, APIGatewayProxyEvent, APIGatewayProxyEventV2 } from "aws-lambda";
import type { LatticeEventV1, LatticeEventV2 } from "../http/sources/lattice.js";
import type { HttpSource } from "../http/sources/source.js";
import { type RequestInit } from "./wire-request.js";
export interface HttpEventInit<Source extends HttpSource = HttpSource> extends RequestInit {
    source?: Source;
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
export declare function httpEvent<Source extends HttpSource = "http-api-v2">(init?: HttpEventInit<Source>): EventBySource[NoInfer<Source>];
export {};

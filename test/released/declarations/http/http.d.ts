import { type Awaitable } from "../chain/awaitable.js";
import type { Invocation, Provided } from "../chain/invocation.js";
import { type HttpRequest } from "./request.js";
import { type HttpResponse } from "./response.js";
import type { HttpEvent } from "./sources/detect.js";
import type { HttpResult } from "./sources/source.js";
export interface HttpState {
    request: HttpRequest;
    response: HttpResponse;
}
export interface HttpInterceptor {
    readonly name: string;
    preHandle(invocation: Invocation<HttpEvent>): Provided<HttpState>;
    resolveError(invocation: Invocation<HttpEvent, HttpState>, error: Error): unknown;
    beforeSend(invocation: Invocation<HttpEvent, HttpState>, response: unknown): Awaitable<HttpResult>;
}
export declare function http(...options: []): HttpInterceptor;
export declare function httpStateOf(name: string, { state }: Invocation<unknown, HttpState>): HttpState;

import type { Awaitable } from "../chain/awaitable.js";
import type { Invocation } from "../chain/invocation.js";
import { type CookieOptions } from "./cookies.js";
import { type HeaderValue } from "./headers.js";
import { type RenderedResponse } from "./render.js";
export interface HttpResponse {
    setHeader(name: string, value: HeaderValue): void;
    appendHeader(name: string, value: HeaderValue): void;
    setCookie(name: string, value: string, options?: CookieOptions): void;
    render(result: unknown): Awaitable<RenderedResponse>;
}
export declare const maxLambdaResultBytes = 6291556;
export declare class StagedResponse implements HttpResponse {
    #private;
    constructor(invocation: Invocation);
    setHeader(name: string, value: HeaderValue): void;
    appendHeader(name: string, value: HeaderValue): void;
    setCookie(name: string, value: string, options?: CookieOptions): void;
    render(result: unknown): Awaitable<RenderedResponse>;
    fail(thrown: unknown): RenderedResponse;
}

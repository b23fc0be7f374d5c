import type { ResponseHead } from "../headers.js";
export type HttpSource = "rest" | "http-api-v1" | "http-api-v2" | "function-url" | "alb" | "alb-multi" | "lattice-v1" | "lattice-v2";
export interface HttpResult {
    statusCode: number;
    headers?: Record<string, string>;
    multiValueHeaders?: Record<string, string[]>;
    cookies?: string[];
    body: string;
    isBase64Encoded: boolean;
}
export type ValueMap = Record<string, string | string[] | undefined> | null | undefined;
export interface Incoming {
    source: HttpSource;
    method: string;
    path: string;
    decoded: boolean;
    body: string | null | undefined;
    base64: boolean | undefined;
}
export interface Dialect<Event = never> {
    read(event: Event): Incoming;
    headers(event: Event): Record<string, string>;
    header?(event: Event, name: string): string | undefined | null;
    query(event: Event): URLSearchParams;
    ip?(event: Event): string | undefined;
    writeHead(result: HttpResult, head: ResponseHead, source: HttpSource): void;
    maxResultBytes?: number;
}
export declare function lowerCaseHeaders(map: ValueMap): Record<string, string>;
export declare const pairsOf: (map: ValueMap) => [string, string][];
export declare const withoutStage: (path: string, stage: string | undefined) => string;
export declare function withOneCookie({ headers, cookies }: ResponseHead, source: HttpSource): Record<string, string>;

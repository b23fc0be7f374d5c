import type { Dialect, HttpSource } from "./sources/source.js";
export interface HttpRequest {
    readonly source: HttpSource;
    readonly method: string;
    readonly path: string;
    readonly segments: readonly string[];
    readonly pathParameters: Readonly<Record<string, string | undefined>>;
    readonly headers: Readonly<Record<string, string | undefined>>;
    readonly query: URLSearchParams;
    readonly cookies: Readonly<Record<string, string | undefined>>;
    readonly ip: string | undefined;
    readonly size: number;
    header(name: string): string | undefined;
    text(): string;
    bytes(): Uint8Array;
}
export declare const charsetOf: (contentType?: string) => string | undefined;
export declare class EventRequest implements HttpRequest {
    #private;
    readonly source: HttpSource;
    readonly method: string;
    constructor(event: unknown, dialect: Dialect);
    get path(): string;
    get segments(): string[];
    get pathParameters(): {
        [k: string]: string;
    };
    get headers(): Record<string, string>;
    header(anyCase: string): string | undefined;
    get query(): URLSearchParams;
    get cookies(): Record<string, string>;
    get ip(): string | undefined;
    get size(): number;
    bytes(): Buffer<ArrayBuffer>;
    text(): string;
    get dialect(): Dialect;
}
export declare function readRequest(event: unknown): EventRequest | undefined;

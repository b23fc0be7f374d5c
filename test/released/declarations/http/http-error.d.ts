import type { Refuse } from "../support/refuse.js";
import type { HeadersInput } from "./headers.js";
export declare const titleOf: (status: number) => string;
export declare const isErrorStatus: (status: unknown) => status is number;
export interface HttpErrorOptions {
    expose?: boolean;
    headers?: HeadersInput;
    extensions?: Record<string, unknown>;
    cause?: unknown;
}
export declare class HttpError extends Error {
    name: string;
    readonly statusCode: number;
    readonly expose: boolean;
    readonly headers: HeadersInput | undefined;
    readonly extensions: Record<string, unknown> | undefined;
    constructor(status: number, message?: string, options?: HttpErrorOptions);
}
export declare const refuseRequest: Refuse;

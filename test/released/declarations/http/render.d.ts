import { type BodyStream } from "../support/body-stream.js";
import { type HeadersInput, type ResponseHead } from "./headers.js";
export interface RenderedResponse extends ResponseHead {
    statusCode: number;
    body: string | Uint8Array | BodyStream;
}
interface ProxyResult {
    statusCode?: number;
    headers?: HeadersInput | Iterable<[string, string]>;
    multiValueHeaders?: HeadersInput;
    cookies?: string[];
    body?: unknown;
    isBase64Encoded?: boolean;
}
export declare function isResponse(result: unknown): result is ProxyResult | Response;
export declare function render(result: unknown, staged: ResponseHead): RenderedResponse;
export {};

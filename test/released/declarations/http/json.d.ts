import type { HeadersInput } from "./headers.js";
export interface JsonInit {
    status?: number;
    headers?: HeadersInput;
}
export declare function json(data: unknown, init?: JsonInit): {
    statusCode: number;
    headers: HeadersInput;
    body: string;
};

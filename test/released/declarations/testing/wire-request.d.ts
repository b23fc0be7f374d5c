type Repeatable = Record<string, string | readonly string[] | undefined>;
export interface RequestInit {
    method?: string;
    path?: string;
    query?: Repeatable | URLSearchParams | string;
    headers?: Repeatable;
    cookies?: Record<string, string>;
    body?: unknown;
}
export interface WireRequest {
    method: string;
    path: string;
    queryString: string;
    headers: [name: string, value: string][];
    body: Buffer;
}
export declare function toWire({ method, path, query, headers, cookies, body }: RequestInit): WireRequest;
export {};

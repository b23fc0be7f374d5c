export interface TestResponse {
    status: number;
    headers: Record<string, string | undefined>;
    cookies: string[];
    body: string;
    bytes: Uint8Array;
    json(): unknown;
}
export declare function readResponse(result: unknown): TestResponse;

export type HeadersInput = Record<string, HeaderValue | undefined>;
export type HeaderValue = string | number | boolean | readonly (string | number | boolean)[];
export interface ResponseHead {
    headers: Record<string, string>;
    cookies: string[];
}
export declare function checkField(name: string, value: string): string;
export declare function addHeader(head: ResponseHead, anyCase: string, value: HeaderValue | null | undefined, replace?: boolean): void;

export interface CookieOptions {
    domain?: string;
    path?: string;
    maxAge?: number;
    expires?: Date;
    httpOnly?: boolean;
    secure?: boolean;
    sameSite?: "Strict" | "Lax" | "None" | "strict" | "lax" | "none";
    partitioned?: boolean;
}
export declare function parseCookies(header?: string): Record<string, string>;
export declare function serializeCookie(name: string, value: string, options?: CookieOptions): string;

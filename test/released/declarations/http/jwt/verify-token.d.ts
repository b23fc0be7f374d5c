import type { JWTVerifyGetKey, JWTVerifyOptions } from "jose";
export type JwtClaims = {
    sub: string;
    iss: string;
    aud: string | string[];
    exp: number;
    [claim: string]: unknown;
};
export declare function verifyToken(token: string, keys: JWTVerifyGetKey, rules: JWTVerifyOptions): Promise<{
    user: JwtClaims;
} | string>;

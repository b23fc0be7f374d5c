import type { Interceptor } from "../../chain/interceptor.js";
import type { HttpState } from "../http.js";
import { type JwtKey } from "./fixed-key.js";
import { type JwtClaims } from "./verify-token.js";
export type JwtAuthOptions = {
    issuer: string | readonly string[];
    audience: string | readonly string[];
    algorithms: readonly string[];
    clockToleranceSeconds?: number;
} & ({
    jwksUrl: string | URL;
    key?: undefined;
} | {
    key: JwtKey;
    jwksUrl?: undefined;
});
export declare function jwtAuth(options: JwtAuthOptions): Interceptor<unknown, HttpState, {
    user: JwtClaims;
}>;

import { type Awaitable } from "../chain/awaitable.js";
import type { Interceptor } from "../chain/interceptor.js";
import { type HttpState } from "./http.js";
export interface CorsOptions {
    origins?: "*" | readonly string[] | ((origin: string) => Awaitable<boolean>);
    credentials?: boolean;
    methods?: readonly string[];
    allowHeaders?: readonly string[];
    exposeHeaders?: readonly string[];
    maxAgeSeconds?: number;
}
export declare function cors(options?: CorsOptions): Interceptor<unknown, HttpState>;

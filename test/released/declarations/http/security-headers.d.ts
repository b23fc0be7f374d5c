import type { Interceptor } from "../chain/interceptor.js";
import { type HttpState } from "./http.js";
export declare function securityHeaders(overrides?: Record<`${string}-${string}`, string | false>): Interceptor<unknown, HttpState>;

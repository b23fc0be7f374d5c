import type { Interceptor } from "../../chain/interceptor.js";
import { type HttpState } from "../http.js";
export interface CompressionOptions {
    minBytes?: number;
}
export declare function compression(options?: CompressionOptions): Interceptor<unknown, HttpState>;

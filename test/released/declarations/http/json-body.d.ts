import type { Interceptor } from "../chain/interceptor.js";
import type { Schema } from "../support/schema.js";
import type { HttpState } from "./http.js";
export interface JsonBodyOptions {
    maxBytes?: number;
    maxDepth?: number;
}
export declare function jsonBody<Body = unknown>(schema?: Schema<Body>, options?: JsonBodyOptions): Interceptor<unknown, HttpState, {
    body: NoInfer<Body>;
}>;

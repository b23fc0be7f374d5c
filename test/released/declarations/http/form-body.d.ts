import type { Interceptor } from "../chain/interceptor.js";
import type { Schema } from "../support/schema.js";
import { type Fields } from "./fields.js";
import type { HttpState } from "./http.js";
export interface FormBodyOptions {
    maxBytes?: number;
    maxFields?: number;
}
export declare function formBody<Body = Fields<string> | undefined>(schema?: Schema<Body>, options?: FormBodyOptions): Interceptor<unknown, HttpState, {
    body: NoInfer<Body>;
}>;

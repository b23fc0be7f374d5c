import type { Interceptor } from "../chain/interceptor.js";
import { type OutputOf, type Schema } from "../support/schema.js";
import { type HttpState } from "./http.js";
export interface RequestSchemas {
    query?: Schema;
    params?: Schema;
    headers?: Schema;
}
export declare function validate<Schemas extends RequestSchemas>(schemas: Schemas): Interceptor<unknown, HttpState, {
    [Part in keyof Schemas]: OutputOf<Schemas[Part]>;
}>;

import { type Interceptor } from "../chain/interceptor.js";
import type { NoState } from "../chain/invocation.js";
import { type BatchRecord } from "../support/records.js";
import { type Schema } from "../support/schema.js";
export declare function recordJson<Body = unknown>(schema?: Schema<Body>): Interceptor<BatchRecord, NoState, {
    body: NoInfer<Body>;
}>;

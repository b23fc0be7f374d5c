import { Writable } from "node:stream";
import type { Context } from "aws-lambda";
import { type InvokeOptions } from "./invoke.js";
import { type TestResponse } from "./read-response.js";
export interface InvokeStreamingOptions extends InvokeOptions {
    onChunk?: ((chunk: Uint8Array) => unknown) | undefined;
}
export declare function invokeStreaming<Event>(handler: (event: Event, responseStream: Writable & {
    setContentType(type: string): void;
}, context: Context) => unknown, event: NoInfer<Event>, { onChunk, ...options }?: InvokeStreamingOptions): Promise<TestResponse>;

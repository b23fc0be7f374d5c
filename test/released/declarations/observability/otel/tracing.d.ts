import { type TracerProvider } from "@opentelemetry/api";
import type { Interceptor } from "../../chain/interceptor.js";
export interface TracingOptions {
    tracerProvider?: TracerProvider;
}
export declare function tracing(options?: TracingOptions): Interceptor;

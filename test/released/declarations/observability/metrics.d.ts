import type { Interceptor } from "../chain/interceptor.js";
import type { NoState } from "../chain/invocation.js";
import { type Metrics } from "./metric-set.js";
export interface MetricsOptions {
    namespace: string;
    dimensions?: Record<string, string | undefined>;
}
export declare function metrics(options: MetricsOptions): Interceptor<unknown, NoState, {
    metrics: Metrics;
}>;

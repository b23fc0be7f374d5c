import type { Context } from "aws-lambda";
import { type Rule } from "./check-options.js";
import type { Interceptor } from "./interceptor.js";
import type { Invocation } from "./invocation.js";
export interface ChainOptions {
    deadlineMarginMs?: number | false | undefined;
    onCleanupError?: ((error: Error, interceptor: Interceptor) => unknown) | undefined;
}
export interface Plan extends ChainOptions {
    handler: (event: unknown, context: Context, invocation: Invocation) => unknown;
    interceptors: readonly Interceptor[];
    send?: () => Promise<void>;
}
export declare function makePlan(owner: string, handler: unknown, interceptors: readonly Interceptor[], options?: ChainOptions, ownRules?: Record<string, Rule>): Plan;

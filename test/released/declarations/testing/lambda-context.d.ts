import type { Context } from "aws-lambda";
export interface ContextOptions extends Partial<Context> {
    timeoutMs?: number | undefined;
}
export declare function lambdaContext({ timeoutMs, ...members }?: ContextOptions): Context;

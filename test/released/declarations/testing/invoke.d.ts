import type { Context } from "aws-lambda";
export interface InvokeOptions {
    timeoutMs?: number | undefined;
    context?: Partial<Context> | undefined;
}
export declare function throughJson<Value>(value: Value, what: string): Value;
export declare function withinTimeout<Result>(owner: string, options: InvokeOptions, run: (context: Context) => Result): Promise<Awaited<Result>>;
export declare function invoke<Event, Returned>(handler: (event: Event, context: Context, callback: never) => Returned, event: NoInfer<Event>, options?: InvokeOptions): Promise<Awaited<Returned>>;

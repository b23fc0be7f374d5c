import type { Interceptor } from "../chain/interceptor.js";
import type { NoState } from "../chain/invocation.js";
export type Loader<Value = unknown> = () => Value | PromiseLike<Value>;
export interface ParametersOptions {
    maxAgeMs?: number;
}
export declare function parameters<Loaders extends Record<string, Loader>>(loaders: Loaders, options?: ParametersOptions): Interceptor<unknown, NoState, {
    [Key in keyof Loaders]: Awaited<ReturnType<Loaders[Key]>>;
}>;

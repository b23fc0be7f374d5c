import type { Awaitable } from "./awaitable.js";
import type { ProvidedIn } from "./inference.js";
import type { Invocation, NoState, Provided } from "./invocation.js";
type Verdict<Provides> = keyof Provides extends never ? boolean : Provided<Provides> | false;
interface ReturningHooks<Event, State> {
    postHandle?(invocation: Invocation<Event, State>, result: unknown): unknown;
    resolveError?(invocation: Invocation<Event, State>, error: Error): unknown;
    beforeSend?(invocation: Invocation<Event, State>, response: unknown): unknown;
    afterCompletion?(invocation: Invocation<Event, State>, error: Error | undefined): unknown;
}
interface EnteringHooks<Event, State, Returns> {
    readonly name?: string;
    scope?(invocation: Invocation<Event, State>, proceed: () => Promise<unknown>): unknown;
    preHandle?(invocation: Invocation<Event, State>): Returns;
}
export interface Interceptor<Event = unknown, Needs = NoState, Provides = NoState> extends EnteringHooks<Event, Needs, Awaitable<Verdict<Provides>>>, ReturningHooks<Event, Needs & Provides> {
}
export declare function defineInterceptor<Event = unknown, Needs = NoState, Returns extends Awaitable<boolean> = Awaitable<boolean>, Defined = unknown>(interceptor: Defined & EnteringHooks<Event, Needs, Returns> & ReturningHooks<Event, Needs & NoInfer<ProvidedIn<Awaited<Returns>>>> & ThisType<Defined>): unknown extends Defined ? Interceptor<Event, Needs> : Defined;
export declare const nameOf: (interceptor: Interceptor | undefined, index: number) => string;
export declare const mistake: (name: string, problem: string) => TypeError;
export {};

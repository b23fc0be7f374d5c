import { type Awaitable } from "./awaitable.js";
import type { EventNeeded, Gives, ProvidedBy, RespondedIn, SomeInterceptor, StateNeeded } from "./inference.js";
import type { Invocation, Provided, Responded } from "./invocation.js";
export interface Skippable<I, Event, Needs> {
    readonly name: string;
    preHandle(invocation: Invocation<Event, Needs>): Awaitable<Provided<Partial<ProvidedBy<I>>> | Responded<RespondedIn<Gives<I, "preHandle">>>>;
    postHandle?(invocation: Invocation, result: unknown): Gives<I, "postHandle"> | undefined;
    resolveError?(invocation: Invocation, error: Error): Gives<I, "resolveError"> | undefined;
    beforeSend?(invocation: Invocation, response: unknown): Gives<I, "beforeSend"> | undefined;
}
export declare function when<I extends SomeInterceptor, Event = EventNeeded<I>, Needs = StateNeeded<I>>(predicate: (invocation: Invocation<Event, Needs>) => Awaitable<boolean>, interceptor: I): NoInfer<Skippable<I, Event & EventNeeded<I>, Needs & StateNeeded<I>>>;

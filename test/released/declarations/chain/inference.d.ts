import type { Interceptor } from "./interceptor.js";
import type { Invocation, NoState, Provided, Responded } from "./invocation.js";
export type SomeInterceptor = Interceptor & object;
export type InterceptorList = readonly SomeInterceptor[];
type EnteringHook = "scope" | "preHandle";
type Hook = EnteringHook | "postHandle" | "resolveError" | "beforeSend" | "afterCompletion";
export type Gives<I, Name extends Hook, Absent = undefined> = Name extends keyof I ? NonNullable<I[Name]> extends (...parameters: never[]) => infer Returned ? Awaited<Returned> : Absent : Absent;
type Demands<I, Name extends Hook, Member extends "event" | "state"> = Name extends keyof I ? NonNullable<I[Name]> extends (invocation: infer Given, ...rest: never[]) => unknown ? (demand: Member extends keyof Given ? Given[Member] : unknown) => void : never : never;
type AllOf<Demand> = [Demand] extends [never] ? unknown : [Demand] extends [(demand: infer All) => void] ? All : never;
export type EventNeeded<I> = AllOf<Demands<I, Hook, "event">>;
export type StateNeeded<I> = AllOf<Demands<I, EnteringHook, "state">> & Omit<AllOf<Demands<I, Hook, "state">>, keyof ProvidedBy<I>>;
type ProvidedOnEachPath<Verdict> = Verdict extends false ? never : Verdict extends Provided<infer Values> ? Values : NoState;
export type ProvidedIn<Verdict> = [ProvidedOnEachPath<Verdict>] extends [never] ? NoState : ProvidedOnEachPath<Verdict>;
export type ProvidedBy<I> = ProvidedIn<Gives<I, "preHandle", true>>;
type Flat<T> = {
    [Key in keyof T]: T[Key];
} & {};
type Merge<Earlier, Later> = Later extends unknown ? Flat<{
    [Key in keyof Earlier as Key extends keyof Later ? NoState extends Pick<Later, Key> ? Key : never : Key]: Key extends keyof Later ? Earlier[Key] | Required<Later>[Key] : Earlier[Key];
} & {
    [Key in keyof Later as Key extends keyof Earlier ? NoState extends Pick<Later, Key> ? never : Key : Key]: Later[Key];
}> : never;
export type StateOf<List, State = NoState> = List extends readonly [infer First, ...infer Rest] ? StateOf<Rest, Merge<State, ProvidedBy<First>>> : State;
export type EventOf<List, Event = unknown> = List extends readonly [infer First, ...infer Rest] ? EventOf<Rest, Narrower<Event, EventNeeded<First>>> : List extends readonly (infer Each)[] ? Narrower<Event, EventNeeded<Each>> : Event;
export type Narrower<A, B> = [A] extends [B] ? A : [B] extends [A] ? B : [Extract<A, B>] extends [never] ? A : Extract<A, B>;
export type ChainEvent<Event, List> = [Event] extends [EventOf<List>] ? Event : [EventOf<List>] extends [Event] ? EventOf<List> : Event;
type Nothing = undefined | void;
type Answer<Given> = unknown extends Given ? never : Exclude<Given, Nothing>;
type Revised<Result, Given> = undefined extends Given ? Result | Answer<Given> : Given;
type RevisedBy<List, Name extends Hook, Result> = List extends readonly [...infer Rest, infer Last] ? RevisedBy<Rest, Name, Revised<Result, Gives<Last, Name>>> : Result;
export type RespondedIn<Verdict> = Verdict extends Responded<infer Response> ? Response : never;
type EarlyAnswers<I> = I extends unknown ? RespondedIn<Gives<I, "preHandle">> | Answer<Gives<I, "resolveError">> : never;
export type ResultOf<List extends readonly unknown[], Result> = RevisedBy<List, "beforeSend", RevisedBy<List, "postHandle", Result> | EarlyAnswers<List[number]>>;
type Unmet<Needs, State> = {
    [Key in keyof Needs]-?: Key extends keyof State ? Pick<State, Key> extends Pick<Needs, Key> ? never : Key : NoState extends Pick<Needs, Key> ? never : Key;
}[keyof Needs] & string;
type UnmetSentence<Key extends string> = Key extends "request" | "response" ? `This interceptor needs state.${Key}: list http() before it` : `This interceptor needs state.${Key}, which no earlier interceptor provides with that type`;
type Callable = (...parameters: never[]) => unknown;
type Verified<I, Event, State> = [I] extends [Callable] ? {
    error: "This is a factory: call it to get its interceptor";
} : [I extends unknown ? keyof I & Hook : never] extends [never] ? {
    error: "This object has no hook. If it is a Middy middleware, wrap it in fromMiddy()";
} : [Gives<I, "preHandle", true>] extends [boolean] ? Placed<I, Event, State> : {
    error: "preHandle must return true or false, or provide(...) or respond(...)";
};
type Placed<I, Event, State> = [Unmet<StateNeeded<I>, State>] extends [never] ? [Event] extends [EventNeeded<I>] ? unknown : {
    error: "This interceptor is written for another type of event";
} : {
    error: UnmetSentence<Unmet<StateNeeded<I>, State>>;
};
export type Ordered<List, Event, State = NoState, Done extends unknown[] = []> = List extends readonly [
    infer First,
    ...infer Rest
] ? Ordered<Rest, Event, Merge<State, ProvidedBy<First>>, [...Done, Verified<First, Event, State>]> : List extends readonly [] ? readonly [...Done, ...unknown[]] : List extends readonly (infer Each)[] ? readonly [...Done, ...Unordered<Each, Event, State>[]] : never;
type Unordered<Each, Event, State> = AllOf<Each extends unknown ? [keyof Each] extends [never] ? never : (verdict: [Unmet<StateNeeded<Each>, State>] extends [never] ? Verified<Each, Event, State> : {
    error: "The order of this list is not known: write it in place, or declare it `as const`";
}) => void : never>;
export type Accepts<Third, Returned, Event, State> = [Third] extends [Callable] ? [Extract<Returned, PromiseLike<unknown>>] extends [never] ? {
    error: "Wrap a callback-style handler in fromCallback()";
} : unknown : [Invocation<Event, State>] extends [Third] ? unknown : {
    error: "The handler's third parameter asks for more than these interceptors provide";
};
export type Handled<Third, Returned> = Awaited<[Third] extends [Callable] ? Exclude<Returned, Nothing> : Returned>;
export {};

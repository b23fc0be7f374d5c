// How the compiler reads a list of interceptors: the state it provides, the event it implies, the result it gives,
// and whether it is in a workable order.
import type { Interceptor, Summarized } from "../chain/interceptor.js";
import type { Invocation, MaybeProvided, NoState, Provided, Responded } from "../chain/invocation.js";

/** Any interceptor, whatever it needs. Hooks are methods, so narrower parameters are accepted. */
export type SomeInterceptor = Interceptor & object;

/** Any list of interceptors. */
export type InterceptorList = readonly SomeInterceptor[];

type EnteringHook = "scope" | "preHandle";
type Hook = EnteringHook | "postHandle" | "resolveError" | "beforeSend" | "afterCompletion";

/** What one hook gives, or `Absent` if the interceptor does not have it. */
export type Gives<I, Name extends Hook, Absent = undefined> = Name extends keyof I
  ? NonNullable<I[Name]> extends (...parameters: never[]) => infer Returned
    ? Awaited<Returned>
    : Absent
  : Absent;

/**
 * Wraps what each hook needs in a function type. Inferring the parameter of a union of those gives the intersection of
 * the needs.
 */
type Demands<I, Name extends Hook, Member extends "event" | "state"> = Name extends keyof I
  ? NonNullable<I[Name]> extends (invocation: infer Given, ...rest: never[]) => unknown
    ? (demand: Member extends keyof Given ? Given[Member] : unknown) => void
    : never
  : never;

type AllOf<Demand> = [Demand] extends [never] ? unknown : [Demand] extends [(demand: infer All) => void] ? All : never;

type Summary<I, Member extends "needs" | "provides"> =
  I extends Summarized<infer Needs, infer Provides> ? { needs: Needs; provides: Provides }[Member] : never;

/** The event that an interceptor works on. */
export type EventNeeded<I> = "~summary" extends keyof I ? unknown : AllOf<Demands<I, Hook, "event">>;

/** The state that an interceptor needs from earlier ones. */
export type StateNeeded<I> = "~summary" extends keyof I
  ? Summary<I, "needs">
  : AllOf<Demands<I, EnteringHook, "state">> & Omit<AllOf<Demands<I, Hook, "state">>, keyof ProvidedBy<I>>;

type ProvidedOnEachPath<Verdict> = Verdict extends false
  ? never
  : Verdict extends Provided<infer Values>
    ? Values
    : NoState;

/** The state that a `preHandle` has provided when it returns `Verdict` and the chain goes on. */
export type ProvidedIn<Verdict> = true extends Verdict
  ? MaybeProvidedIn<Verdict>
  : [ProvidedOnEachPath<Verdict>] extends [never]
    ? NoState
    : WithOtherPathsKeys<ProvidedOnEachPath<Verdict>>;

type TwinsIn<Verdict> = Verdict extends MaybeProvided<infer Values> ? Values : never;

/** Some path returns a plain `true`, so whatever the others provide is optional. */
type MaybeProvidedIn<Verdict> = [TwinsIn<Verdict>] extends [never]
  ? NoState
  : Partial<WithOtherPathsKeys<TwinsIn<Verdict>>>;

type KeysOfAny<Paths> = Paths extends unknown ? keyof Paths : never;

/** Adds to each path the keys that only the others provide, so that those read as optional. */
type WithOtherPathsKeys<Path, Keys extends PropertyKey = KeysOfAny<Path>> = Path extends unknown
  ? [Keys] extends [keyof Path]
    ? Path
    : Path & { [Key in Exclude<Keys, keyof Path>]?: never }
  : never;

/** The state that an interceptor provides. */
export type ProvidedBy<I> = "~summary" extends keyof I
  ? Summary<I, "provides">
  : ProvidedIn<Gives<I, "preHandle", true>>;

type Flat<T> = { [Key in keyof T]: T[Key] } & {};

/** A later key replaces an earlier one, but where the later is optional either may be there. */
type Merge<Earlier, Later> = Later extends unknown
  ? Flat<
      {
        [Key in keyof Earlier as Key extends keyof Later
          ? NoState extends Pick<Later, Key>
            ? Key
            : never
          : Key]: Key extends keyof Later ? Earlier[Key] | Required<Later>[Key] : Earlier[Key];
      } & {
        [Key in keyof Later as Key extends keyof Earlier
          ? NoState extends Pick<Later, Key>
            ? never
            : Key
          : Key]: Later[Key];
      }
    >
  : never;

type ParamsIn<State> = State extends { params: infer Params } ? Params : NoState;

/** `validate` lays its output over the parameters, if that is an object. */
type KeepingParams<State, Values> = Values extends { params: Record<string, unknown> }
  ? Omit<Values, "params"> & { params: Flat<Omit<ParamsIn<State>, keyof Values["params"]> & Values["params"]> }
  : Values;

/** Most interceptors add keys of their own, and an intersection costs the compiler much less than a `Merge`. */
type After<State, I> = "~keepsParams" extends keyof I
  ? Merge<State, KeepingParams<State, ProvidedBy<I>>>
  : [keyof State & keyof ProvidedBy<I>] extends [never]
    ? State & ProvidedBy<I>
    : Merge<State, ProvidedBy<I>>;

/** The state that a handler gets from a list of interceptors. */
export type StateOf<List, State = NoState> = List extends readonly [infer First, ...infer Rest]
  ? StateOf<Rest, After<State, First>>
  : List extends readonly []
    ? Flat<State>
    : UnknownState<List, State>;

type InlineHookSentence = "An inline hook hides the state: annotate its parameter, or wrap it in defineInterceptor()";
type UnorderedSentence = "The order of this list is not known: declare it `as const`, or with interceptorList()";

/** Where a list may be left out, an inline hook makes the compiler take it for empty. This shows in that error. */
export type UnlessInline<List> = List extends readonly [] ? readonly { error: InlineHookSentence }[] : never;

/** Plain `object` is all that the compiler has while it is still typing an inline hook. */
type IsPlainObject<Each> = Each extends unknown ? ([keyof Each] extends [never] ? true : false) : never;

/** It has no keys. The sentence shows in the compiler's error for whichever key is read. */
type UnknownState<List, State> = List extends readonly (infer Each)[]
  ? State & Record<never, true extends IsPlainObject<Each> ? InlineHookSentence : UnorderedSentence>
  : State;

/** The event that a list of interceptors implies. */
export type EventOf<List, Event = unknown> = List extends readonly [infer First, ...infer Rest]
  ? EventOf<Rest, Narrower<Event, EventNeeded<First>>>
  : List extends readonly (infer Each)[]
    ? Narrower<Event, EventNeeded<Each>>
    : Event;

/** The events that suit both types. If there are none it keeps `A`, so that whoever asked for `B` is refused. */
export type Narrower<A, B> = [A] extends [B]
  ? A
  : [B] extends [A]
    ? B
    : [Extract<A, B>] extends [never]
      ? A
      : Extract<A, B>;

/** The event that a chain takes: the handler's or, if the handler takes more (such as `unknown`), the interceptors'. */
export type ChainEvent<Event, List> = [Event] extends [EventOf<List>]
  ? Event
  : [EventOf<List>] extends [Event]
    ? EventOf<List>
    : Event;

// biome-ignore lint/suspicious/noConfusingVoidType: a hook without a return statement gives void
type Nothing = undefined | void;

/** A hook's `unknown` says nothing about the result, so it counts as keeping it. */
type Answer<Given> = unknown extends Given ? never : Unwrapped<Exclude<Given, Nothing>>;

/** The response that stands behind what `respond` returns. */
type Unwrapped<Given> = Given extends Responded<infer Response> ? Response : Given;

type WithoutPlainFalse<Given> = Given extends Responded<unknown> ? Given : Exclude<Given, false>;

type Revised<Result, Given> = undefined extends Given ? Result | Answer<Given> : Unwrapped<Given>;

type RevisedBy<List, Name extends Hook, Result> = List extends readonly [...infer Rest, infer Last]
  ? RevisedBy<Rest, Name, Revised<Result, Gives<Last, Name>>>
  : Result;

/** The response with which a `preHandle` stops the chain when it returns `Verdict`. */
export type RespondedIn<Verdict> = Verdict extends Responded<infer Response> ? Response : never;

type EarlyAnswers<I> = I extends unknown
  ? RespondedIn<Gives<I, "preHandle">> | Answer<WithoutPlainFalse<Gives<I, "resolveError">>>
  : never;

/** What leaves a chain whose handler gives `Result`. */
export type ResultOf<List extends readonly unknown[], Result> = RevisedBy<
  List,
  "beforeSend",
  RevisedBy<List, "postHandle", Result> | EarlyAnswers<List[number]>
>;

type Unmet<Needs, State> = {
  [Key in keyof Needs]-?: Key extends keyof State
    ? Pick<State, Key> extends Pick<Needs, Key>
      ? never
      : Key
    : NoState extends Pick<Needs, Key>
      ? never
      : Key;
}[keyof Needs] &
  string;

type UnmetSentence<Key extends string> = Key extends "request" | "response"
  ? `This interceptor needs state.${Key}: list http() before it`
  : `This interceptor needs state.${Key}, which no earlier interceptor provides with that type`;

type Callable = (...parameters: never[]) => unknown;

type Verified<I, Event, State> = "~summary" extends keyof I
  ? Placed<I, Event, State>
  : [I] extends [Callable]
    ? { error: "This is a factory: call it to get its interceptor" }
    : [I] extends [abstract new (...parameters: never[]) => unknown]
      ? { error: "This is a class: list an instance of it, made with new" }
      : [I] extends [readonly unknown[]]
        ? { error: "This is a list: spread it, as in [...list]" }
        : [I extends unknown ? keyof I & Hook : never] extends [never]
          ? { error: "This object has no hook. If it is a Middy middleware, wrap it in fromMiddy()" }
          : [Gives<I, "preHandle", true>] extends [boolean]
            ? Placed<I, Event, State>
            : { error: "preHandle must return true or false, or provide(...) or respond(...)" };

type AlsoFor<I> = "~alsoFor" extends keyof I ? NonNullable<I["~alsoFor"]> : never;

/** The event is still `unknown` while the compiler has yet to read a handler's annotation. */
type StandsAlone<I, Event> = "~aloneFor" extends keyof I
  ? unknown extends Event
    ? true
    : [Event] extends [I["~aloneFor"]]
      ? true
      : false
  : false;

type Placed<I, Event, State> = [Unmet<StateNeeded<I>, State>] extends [never]
  ? [Event] extends [EventNeeded<I> | AlsoFor<I>]
    ? unknown
    : { error: "This interceptor is written for another type of event" }
  : StandsAlone<I, Event> extends true
    ? unknown
    : { error: UnmetSentence<Unmet<StateNeeded<I>, State>> };

/** The list's shape with a sentence in place of each interceptor that cannot work where it stands. */
export type Ordered<List, Event, State = NoState, Done extends unknown[] = []> = List extends readonly [
  infer First,
  ...infer Rest,
]
  ? Ordered<Rest, Event, After<State, First>, [...Done, Verified<First, Event, State>]>
  : List extends readonly []
    ? readonly [...Done, ...unknown[]]
    : List extends readonly (infer Each)[]
      ? readonly [...Done, ...Unordered<Each, Event, State>[]]
      : never;

type IsInOrder<List, Event, State> = List extends readonly [infer First, ...infer Rest]
  ? unknown extends Verified<First, Event, State>
    ? IsInOrder<Rest, Event, After<State, First>>
    : false
  : List extends readonly []
    ? true
    : false;

/** `Ordered`, but `unknown` for a sound list: tuples are slow to compile, and an API has a list for every route. */
export type OrderedCheaply<List, Event, State> =
  IsInOrder<List, Event, State> extends true ? unknown : Ordered<List, Event, State>;

/** An array that is no tuple has no order, so its interceptors can neither provide state nor need each other's. */
type Unordered<Each, Event, State> = AllOf<
  // Plain `object` is all that the compiler has while it is still typing an inline hook.
  Each extends unknown
    ? [keyof Each] extends [never]
      ? never
      : (
          verdict: [Unmet<StateNeeded<Each>, State>] extends [never]
            ? Verified<Each, Event, State>
            : { error: UnorderedSentence },
        ) => void
    : never
>;

/**
 * Checks a handler's third parameter. Lambda's own handler types declare a callback there, which an async handler
 * never uses, so those are accepted too.
 */
export type Accepts<Third, Returned, Event, State> = [Third] extends [Callable]
  ? [Extract<Returned, PromiseLike<unknown>>] extends [never]
    ? { error: "Wrap a callback-style handler in fromCallback()" }
    : unknown
  : [Invocation<Event, State>] extends [Third]
    ? unknown
    : { error: "The handler's third parameter asks for more than these interceptors provide" };

/** What a handler gives. The `void` in Lambda's own handler types stands for the callback, which is not in use. */
export type Handled<Third, Returned> = Unwrapped<
  Awaited<[Third] extends [Callable] ? Exclude<Returned, Nothing> : Returned>
>;

type ResultsNamedBy<I> = I extends unknown ? ("~result" extends keyof I ? NonNullable<I["~result"]> : never) : never;

/** What a handler may return under any of these interceptors. Only `returns` and `authorizer` have a say. */
export type ResultAllowed<I> = [ResultsNamedBy<I>] extends [never]
  ? unknown
  : ResultsNamedBy<I> extends { allowed: infer Allowed }
    ? Allowed | Responded<unknown> | PromiseLike<Allowed | Responded<unknown>>
    : never;

/** Checks what a handler returns, which is `unknown` until the compiler has read its body. */
export type AllowsResult<I, Returned> = unknown extends Returned
  ? unknown
  : [Returned] extends [ResultAllowed<I>]
    ? unknown
    : { error: "The handler's result is not what returns() or authorizer() asks for" };

// How the compiler reads a list of interceptors: the state that it provides, and the event that it implies.
//
// A few built-in interceptors tell the compiler more through members that exist only as types:
// - "~summary" has what one needs and provides, so that its hooks need not be read.
// - "~keepsParams" says that its `params` are laid over the earlier ones.
// - "~alsoFor" names further events that it takes, and "~aloneFor" those for which it needs no earlier state.
// - "~result" has what the handler may return.

import type { Interceptor, Summarized } from "../chain/interceptor.js";
import type { MaybeProvided, NoState, Provided } from "../chain/invocation.js";

/** Any interceptor, whatever it needs. Hooks are methods, so narrower parameters are accepted. */
export type SomeInterceptor = Interceptor & object;

/** Any list of interceptors. */
export type InterceptorList = readonly SomeInterceptor[];

/** Any function. */
export type Callable = (...parameters: never[]) => unknown;

type EnteringHook = "scope" | "preHandle";
/** The names of the hooks. */
export type Hook = EnteringHook | "postHandle" | "resolveError" | "beforeSend" | "afterCompletion";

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

/** The intersection of what a union of those functions demands. */
export type AllOf<Demand> = [Demand] extends [never]
  ? unknown
  : [Demand] extends [(demand: infer All) => void]
    ? All
    : never;

type Summary<I, Member extends "needs" | "provides"> =
  I extends Summarized<infer Needs, infer Provides> ? { needs: Needs; provides: Provides }[Member] : never;

/** The event that an interceptor works on. */
export type EventNeeded<I> = "~summary" extends keyof I ? unknown : AllOf<Demands<I, Hook, "event">>;

/** The state that an interceptor needs from earlier ones. */
export type StateNeeded<I> = "~summary" extends keyof I
  ? Summary<I, "needs">
  : AllOf<Demands<I, EnteringHook, "state">> & Omit<AllOf<Demands<I, Hook, "state">>, keyof ProvidedBy<I>>;

type ProvidedOnEachPath<Decision> = Decision extends false
  ? never
  : Decision extends Provided<infer Values>
    ? Values
    : NoState;

/** The state that a `preHandle` has provided when it returns `Decision` and the chain goes on. */
export type ProvidedIn<Decision> = true extends Decision
  ? MaybeProvidedIn<Decision>
  : [ProvidedOnEachPath<Decision>] extends [never]
    ? NoState
    : WithOtherPathsKeys<ProvidedOnEachPath<Decision>>;

type TwinsIn<Decision> = Decision extends MaybeProvided<infer Values> ? Values : never;

/** Some path returns a plain `true`, so whatever the others provide is optional. */
type MaybeProvidedIn<Decision> = [TwinsIn<Decision>] extends [never]
  ? NoState
  : Partial<WithOtherPathsKeys<TwinsIn<Decision>>>;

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
export type After<State, I> = "~keepsParams" extends keyof I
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
/** What the compiler shows for an array that is no tuple. */
export type UnorderedSentence = "The order of this list is not known: declare it `as const`, or with interceptorList()";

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

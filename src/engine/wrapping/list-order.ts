// How the compiler checks that each interceptor can work where it stands, and that the handler asks for no more than it gets.
import type { Invocation, NoState } from "../chain/invocation.js";
import type { After, AllOf, Callable, EventNeeded, Gives, Hook, StateNeeded, UnorderedSentence } from "./list-state.js";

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
          check: [Unmet<StateNeeded<Each>, State>] extends [never]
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

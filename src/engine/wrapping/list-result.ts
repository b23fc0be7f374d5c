// How the compiler reads what leaves a chain, and what its handler may return.

import type { Responded } from "../chain/invocation.js";
import type { Callable, Gives, Hook } from "./list-state.js";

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

/** The response with which a `preHandle` stops the chain when it returns `Decision`. */
export type RespondedIn<Decision> = Decision extends Responded<infer Response> ? Response : never;

type EarlyAnswers<I> = I extends unknown
  ? RespondedIn<Gives<I, "preHandle">> | Answer<WithoutPlainFalse<Gives<I, "resolveError">>>
  : never;

/** What leaves a chain whose handler gives `Result`. */
export type ResultOf<List extends readonly unknown[], Result> = RevisedBy<
  List,
  "beforeSend",
  RevisedBy<List, "postHandle", Result> | EarlyAnswers<List[number]>
>;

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

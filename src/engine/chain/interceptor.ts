import type { ApiDescriber } from "../../payloads/api-description.js";
import type { Awaitable } from "../../utils/awaitable.js";
import type { Invocation, NoState, Provided } from "./invocation.js";

/** What `preHandle` may return when it has promised to provide `Provides`. */
type Decision<Provides> = keyof Provides extends never ? boolean : Provided<Provides> | false;

/** The hooks that run on the way back, last interceptor first, and only for interceptors that have entered. */
export interface ReturningHooks<Event, State> {
  /** Runs after the handler succeeded. Returns a new result, or nothing to keep it. */
  postHandle?(invocation: Invocation<Event, State>, result: unknown): unknown;
  /** Runs when a `preHandle`, the handler or a `postHandle` throws. Returns a response, or nothing to pass. */
  resolveError?(invocation: Invocation<Event, State>, error: Error): unknown;
  /** Runs on every response: handled, short-circuited or resolved. Returns a new response, or nothing to keep it. */
  beforeSend?(invocation: Invocation<Event, State>, response: unknown): unknown;
  /** Runs last, on every way out, and is awaited. `error` is the one leaving the function, if any. */
  afterCompletion?(invocation: Invocation<Event, State>, error: Error | undefined): unknown;
}

/** The hooks that run on the way in, in list order. */
export interface EnteringHooks<Event, State, Returns> {
  /** Shown in error messages and logs. */
  readonly name?: string;
  /** What it adds to the OpenAPI document of the routes that run it. */
  readonly openApi?: ApiDescriber | undefined;
  /** Fetches ahead what its first request would. Only `preload` calls it. */
  preload?(): unknown;
  /** Wraps this interceptor's `preHandle` and all that follows it. Returns `proceed()`. */
  scope?(invocation: Invocation<Event, State>, proceed: () => Promise<unknown>): unknown;
  /** Runs before the handler. Returns `true` or `provide(...)` to go on, and `respond(...)` to stop. */
  preHandle?(invocation: Invocation<Event, State>): Returns;
}

/**
 * An object with any of the six hooks. It works on `Event`, reads `Needs` from earlier interceptors, and adds
 * `Provides` to the state. Use it as a factory's return type, or with `implements`.
 */
export interface Interceptor<Event = unknown, Needs = NoState, Provides = NoState>
  extends EnteringHooks<Event, Needs, Awaitable<Decision<Provides>>>,
    ReturningHooks<Event, Needs & Provides> {}

/** Spring's name for `Interceptor`. */
export type HandlerInterceptor<Event = unknown, Needs = NoState, Provides = NoState> = Interceptor<
  Event,
  Needs,
  Provides
>;

/**
 * For the compiler only: says outright what an interceptor for any event needs and provides. Reading that from its hooks
 * costs five times as much, once for every schema. A spread drops a class's methods, so a changed copy is read afresh.
 */
export declare class Summarized<Needs, Provides> {
  "~summary"?(): { needs: Needs; provides: Provides };
}

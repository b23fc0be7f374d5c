import type { Awaitable } from "./awaitable.js";
import type { ProvidedIn } from "./inference.js";
import type { Invocation, NoState, Provided } from "./invocation.js";

/** What `preHandle` may return when it has promised to provide `Provides`. */
type Verdict<Provides> = keyof Provides extends never ? boolean : Provided<Provides> | false;

/** The hooks that run on the way back, last interceptor first, and only for interceptors that have entered. */
interface ReturningHooks<Event, State> {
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
interface EnteringHooks<Event, State, Returns> {
  /** Shown in error messages and logs. */
  readonly name?: string;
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
  extends EnteringHooks<Event, Needs, Awaitable<Verdict<Provides>>>,
    ReturningHooks<Event, Needs & Provides> {}

/**
 * Types an interceptor's hooks and returns it unchanged. Hooks written after `preHandle` see the state it provides.
 *
 * @example
 * const timing = defineInterceptor({
 *   preHandle: ({ provide }) => provide({ startedAt: Date.now() }),
 *   afterCompletion: ({ state }) => console.log(Date.now() - state.startedAt),
 * });
 */
export function defineInterceptor<
  Event = unknown,
  Needs = NoState,
  Returns extends Awaitable<boolean> = Awaitable<boolean>,
  Defined = unknown,
>(
  interceptor: Defined &
    EnteringHooks<Event, Needs, Returns> &
    ReturningHooks<Event, Needs & NoInfer<ProvidedIn<Awaited<Returns>>>> &
    ThisType<Defined>,
): unknown extends Defined ? Interceptor<Event, Needs> : Defined {
  return interceptor as never;
}

/** What messages and logs call an interceptor: its `name`, its class, or its place in the list. */
export const nameOf = (interceptor: Interceptor | undefined, index: number): string =>
  interceptor?.name || interceptor?.constructor?.name.replace(/^Object$/, "") || `#${index + 1}`;

/** An error about a mistake in an interceptor. */
export const mistake = (name: string, problem: string): TypeError => new TypeError(`Interceptor ${name} ${problem}`);

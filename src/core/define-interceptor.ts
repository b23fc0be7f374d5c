import type { EnteringHooks, Interceptor, ReturningHooks } from "../engine/chain/interceptor.js";
import type { NoState } from "../engine/chain/invocation.js";
import type { InterceptorList, ProvidedIn } from "../engine/wrapping/list-state.js";
import { makeLinks } from "../engine/wrapping/plan-from-list.js";
import type { Awaitable } from "../utils/awaitable.js";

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
): NoInfer<unknown extends Defined ? Interceptor<Event, Needs> : Defined> {
  return interceptor as never;
}

/**
 * A list to share, which keeps its order and types without `as const`. It is Spring's interceptor registry.
 *
 * @example
 * const web = interceptorList([requestLog(), http(), cors()]);
 * withInterceptors(handler, [...web, jsonBody()]);
 */
export function interceptorList<const List extends InterceptorList>(interceptors: List): List {
  makeLinks("interceptorList", interceptors);
  return interceptors;
}

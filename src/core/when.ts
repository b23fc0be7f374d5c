import { interceptorError } from "../engine/chain/errors.js";
import type { Interceptor } from "../engine/chain/interceptor.js";
import { internalsOf } from "../engine/chain/internals.js";
import type { Invocation, Provided, Responded } from "../engine/chain/invocation.js";
import { PerInvocation } from "../engine/chain/per-invocation.js";
import { checkInterceptor, nameOf } from "../engine/wrapping/check-interceptor.js";
import type { RespondedIn } from "../engine/wrapping/list-result.js";
import type { EventNeeded, Gives, ProvidedBy, SomeInterceptor, StateNeeded } from "../engine/wrapping/list-state.js";
import { roleKey, roleOf } from "../engine/wrapping/roles.js";
import type { ConditionalDescription } from "../payloads/api-description.js";
import { andThen } from "../utils/and-then.js";
import type { Awaitable } from "../utils/awaitable.js";
import { aFunction, check } from "../utils/options.js";

/** An interceptor that may be skipped: its state is optional, and the result may stay as it was. */
export interface Skippable<I, Event, Needs> {
  readonly name: string;
  preHandle(
    invocation: Invocation<Event, Needs>,
  ): Awaitable<Provided<Partial<ProvidedBy<I>>> | Responded<RespondedIn<Gives<I, "preHandle">>>>;
  postHandle?(invocation: Invocation, result: unknown): Gives<I, "postHandle"> | undefined;
  resolveError?(invocation: Invocation, error: Error): Gives<I, "resolveError"> | undefined;
  beforeSend?(invocation: Invocation, response: unknown): Gives<I, "beforeSend"> | undefined;
}

/**
 * Runs an interceptor only if `predicate` gives true when its turn comes. Otherwise none of its hooks run, so the
 * state it provides is optional.
 *
 * @example
 * when(({ state }) => state.request.method === "POST", jsonBody(NewOrder))
 */
export function when<I extends SomeInterceptor, Event = EventNeeded<I>, Needs = StateNeeded<I>>(
  predicate: (invocation: Invocation<Event, Needs>) => Awaitable<boolean>,
  interceptor: I,
): NoInfer<Skippable<I, Event & EventNeeded<I>, Needs & StateNeeded<I>>> {
  check("when", "predicate", predicate, aFunction);
  const inner: Interceptor = interceptor;
  checkInterceptor(inner, nameOf(inner) ?? "#1");
  const name = nameOf(inner) ?? "under when()";
  // The answer is kept for each place in the list, since one when() can be listed twice.
  const chosenPlaces = new PerInvocation<unknown[]>();
  const isChosen = (invocation: Invocation) =>
    chosenPlaces.get(invocation)?.includes(internalsOf(invocation).currentLink) ?? false;

  function decide(invocation: Invocation): Awaitable<boolean> {
    const { currentLink, clock } = internalsOf(invocation);
    return andThen(predicate(invocation as Invocation<Event, Needs>), (applies) => {
      if (typeof applies !== "boolean") {
        throw interceptorError(name, `has a predicate that gave ${typeof applies}, not a boolean`);
      }
      if (!applies) return false;
      clock?.throwIfPassed();
      chosenPlaces.set(invocation, [...(chosenPlaces.get(invocation) ?? []), currentLink]);
      return true;
    });
  }

  const conditional: Interceptor = {
    ...{ [roleKey]: roleOf(inner) },
    name,
    openApi: { conditional: inner.openApi } as ConditionalDescription,
    preHandle(invocation) {
      // If there is a scope, it has run first and has already asked the predicate.
      const decision = inner.scope ? isChosen(invocation) : decide(invocation);
      return andThen(decision, (applies) => (applies && inner.preHandle ? inner.preHandle(invocation) : true));
    },
  };
  if (inner.preload) conditional.preload = () => inner.preload?.();
  if (inner.scope) {
    conditional.scope = (invocation, proceed) =>
      andThen(decide(invocation), (applies) => (applies ? inner.scope?.(invocation, proceed) : proceed()));
  }
  for (const hook of ["postHandle", "resolveError", "beforeSend", "afterCompletion"] as const) {
    if (!inner[hook]) continue;
    conditional[hook] = (invocation: Invocation, value: unknown) =>
      isChosen(invocation) ? inner[hook]?.(invocation, value as Error) : undefined;
  }
  return conditional as never;
}

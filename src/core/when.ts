import { type Awaitable, andThen, isPending } from "../chain/awaitable.js";
import type { EventNeeded, Gives, ProvidedBy, RespondedIn, SomeInterceptor, StateNeeded } from "../chain/inference.js";
import { type Interceptor, mistake, nameOf } from "../chain/interceptor.js";
import type { Invocation, Provided, Responded } from "../chain/invocation.js";
import { checkInterceptor } from "../support/check-interceptor.js";
import { aFunction, check } from "../support/check-options.js";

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
  const inner = checkInterceptor(interceptor, 0);
  const name = nameOf(inner, 0).replace("#1", "under when()");
  const chosen = new WeakSet<Invocation>();

  function decide(invocation: Invocation): Awaitable<boolean> {
    const answer = predicate(invocation as Invocation<Event, Needs>);
    return andThen(answer, (applies) => {
      if (typeof applies !== "boolean")
        throw mistake(name, `has a predicate that gave ${typeof applies}, not a boolean`);
      // Nothing may start after the deadline, which can pass while a predicate is pending.
      if (isPending(answer)) invocation.signal.throwIfAborted();
      if (applies) chosen.add(invocation);
      return applies;
    });
  }

  const conditional: Interceptor = {
    name,
    preHandle: (invocation) =>
      andThen(inner.scope ? chosen.has(invocation) : decide(invocation), (applies) =>
        applies && inner.preHandle ? inner.preHandle(invocation) : true,
      ),
  };
  if (inner.scope) {
    conditional.scope = (invocation, proceed) =>
      andThen(decide(invocation), (applies) => (applies ? inner.scope?.(invocation, proceed) : proceed()));
  }
  for (const hook of ["postHandle", "resolveError", "beforeSend", "afterCompletion"] as const) {
    if (!inner[hook]) continue;
    conditional[hook] = (invocation: Invocation, value: unknown) =>
      chosen.has(invocation) ? inner[hook]?.(invocation, value as Error) : undefined;
  }
  return conditional as never;
}

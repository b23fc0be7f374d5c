import { type Awaitable, andThen } from "../../chain/awaitable.js";
import { mistake } from "../../chain/errors.js";
import type { Interceptor } from "../../chain/interceptor.js";
import type { Invocation } from "../../chain/invocation.js";
import { aFunction, check } from "../../support/options.js";
import { type HttpState, httpStateOf } from "../http-state.js";
import { problem } from "../response/problem.js";

/** What a predicate sees when its parameter has no annotation. */
type SomeUser = HttpState & { user: Record<string, unknown> };

/**
 * Answers 403 unless `predicate` gives true. Annotate its parameter to see your own type of user.
 *
 * @example
 * authorize(({ state }) => state.user.role === "admin")
 */
export function authorize<Needs = SomeUser, Event = unknown>(
  predicate: (invocation: Invocation<Event, Needs>) => Awaitable<boolean>,
): NoInfer<
  Interceptor<Event, HttpState & (SomeUser extends Needs ? { [Key in keyof Needs & "user"]: unknown } : Needs)>
> {
  check("authorize", "predicate", predicate, aFunction);
  return {
    name: "authorize",
    preHandle(invocation) {
      httpStateOf("authorize", invocation);
      return andThen(predicate(invocation as never), (allowed) => {
        if (typeof allowed !== "boolean")
          throw mistake("authorize", `has a predicate that gave ${typeof allowed}, not a boolean`);
        return allowed || invocation.respond(problem(403, "You may not do this"));
      }) as never;
    },
  };
}

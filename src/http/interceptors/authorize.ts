import { interceptorError } from "../../engine/chain/errors.js";
import type { Interceptor } from "../../engine/chain/interceptor.js";
import type { Invocation, NoState } from "../../engine/chain/invocation.js";
import { andThen } from "../../utils/and-then.js";
import type { Awaitable } from "../../utils/awaitable.js";
import { aFunction, check } from "../../utils/options.js";
import { type HttpState, httpStateOf } from "../http-state.js";
import { problem } from "../response/problem.js";
import type { Guessed, StateHint } from "../routing/router-types.js";

/** What a predicate sees when its parameter has no annotation, and no route tells it more. */
type SomeUser = HttpState & { user: Record<string, unknown>; params: Record<string, string | undefined> };

/** If the predicate has no annotation, the only state that it needs is `user`. */
type Demanded<Needs> = Needs extends Guessed
  ? NoState extends Pick<Needs, keyof Needs & "user">
    ? unknown
    : { user: unknown }
  : SomeUser extends Needs
    ? { [Key in keyof Needs & "user"]: unknown }
    : Needs;

/**
 * Answers 403 unless `predicate` gives true. In the list of a `route` or a `group`, the predicate sees the parameters, and
 * the state of the groups around it. Elsewhere, annotate its parameter to see your own type of user.
 *
 * @example
 * authorize(({ state }) => state.user.sub === state.params.owner)
 */
export function authorize<Needs = SomeUser, Event = unknown>(
  predicate: (invocation: Invocation<Event, Needs>) => Awaitable<boolean>,
): NoInfer<Interceptor<Event, HttpState & Demanded<Needs>>> & StateHint<Needs> {
  check("authorize", "predicate", predicate, aFunction);
  const interceptor: Interceptor<unknown, HttpState> = {
    name: "authorize",
    openApi: { responses: { 403: "The caller may not do this" } },
    preHandle(invocation) {
      httpStateOf("authorize", invocation);
      return andThen(predicate(invocation as Invocation<Event, Needs>), (isAllowed) => {
        if (typeof isAllowed !== "boolean") {
          throw interceptorError("authorize", `has a predicate that gave ${typeof isAllowed}, not a boolean`);
        }
        return isAllowed || invocation.respond(problem(403, "You may not do this"));
      });
    },
  };
  return interceptor as never;
}

import type { Context } from "aws-lambda";
import type { Interceptor } from "../engine/chain/interceptor.js";
import type { Invocation } from "../engine/chain/invocation.js";
import type { ChainOptions } from "../engine/chain/plan.js";
import type { Accepts, Ordered } from "../engine/wrapping/list-order.js";
import type { AllowsResult, Handled, ResultOf } from "../engine/wrapping/list-result.js";
import type { ChainEvent, EventOf, StateOf } from "../engine/wrapping/list-state.js";
import { makePlan } from "../engine/wrapping/plan-from-list.js";
import { startChain } from "../engine/wrapping/start-chain.js";
import { bufferedHandler } from "../engine/wrapping/wrapped-handler.js";

/**
 * Wraps a Lambda handler in a chain of interceptors. The handler's third parameter is the invocation, whose `state`
 * is what the list provides.
 *
 * @example
 * export const handler = withInterceptors(
 *   async (event, context, { state }) => orders.place(state.user.sub, state.body),
 *   [requestLog(), http(), jwtAuth(issuer), jsonBody(NewOrder)],
 * );
 */
export function withInterceptors<
  // The first member types inline hooks. The second lets any object in, so that `Ordered` can say what is wrong.
  const List extends readonly (Interceptor<Event> | object)[],
  Returned,
  Event = EventOf<List>,
  HandlerContext = Context,
  Third = Invocation<Event, StateOf<List>>,
>(
  handler: (event: Event, context: HandlerContext, invocation: Third) => Returned,
  interceptors: List &
    NoInfer<
      Ordered<List, ChainEvent<Event, List>> &
        Accepts<Third, Returned, Event, StateOf<List>> &
        AllowsResult<List[number], Returned>
    >,
  options?: ChainOptions,
): (
  event: Event & NoInfer<ChainEvent<Event, List>>,
  context: HandlerContext,
) => Promise<ResultOf<List, Handled<Third, Returned>>> {
  const plan = makePlan("withInterceptors", handler, interceptors as readonly Interceptor[], options);
  return bufferedHandler(
    (event, context, given) => startChain(plan, event, context, given),
    () => [plan],
  ) as never;
}

import type { Context } from "aws-lambda";
import type { Invocation } from "../engine/chain/invocation.js";
import type { ChainOptions } from "../engine/chain/plan.js";
import type { Ordered } from "../engine/wrapping/list-order.js";
import type { ChainEvent, EventOf, InterceptorList, StateOf } from "../engine/wrapping/list-state.js";
import { makePlan } from "../engine/wrapping/plan-from-list.js";
import { startChain } from "../engine/wrapping/start-chain.js";
import { starterOf } from "../engine/wrapping/wrapped-handler.js";
import type { ResponseStream } from "../http/streaming/sink.js";
import { streamingHandlerFor } from "../http/streaming/streaming-handler.js";
import { relaying } from "./relay.js";

/**
 * `withInterceptors` for Lambda's response streaming. The handler returns a body, or a response with one: a Node
 * stream, a web stream, an async iterable, a string or bytes. `afterCompletion` runs after the last byte.
 *
 * @example
 * export const handler = withStreamingInterceptors(
 *   async () => ({ statusCode: 200, headers: { "content-type": "text/csv" }, body: rows() }),
 *   [requestLog(), http()],
 * );
 */
export function withStreamingInterceptors<const List extends InterceptorList, Event = EventOf<List>>(
  handler: (event: Event, context: Context, invocation: NoInfer<Invocation<Event, StateOf<List>>>) => unknown,
  interceptors: List & NoInfer<Ordered<List, ChainEvent<Event, List>>>,
  options?: ChainOptions,
): (
  event: Event & NoInfer<ChainEvent<Event, List>>,
  responseStream: ResponseStream,
  context: Context,
) => Promise<void> {
  const given = makePlan("withStreamingInterceptors", handler, interceptors, options);
  const startInner = starterOf(handler);
  const plan = startInner ? relaying(given, startInner) : given;
  return streamingHandlerFor(
    "withStreamingInterceptors",
    (event, context) => startChain(plan, event, context),
    () => [given],
  );
}

import type { Context } from "aws-lambda";
import { dispatch } from "../chain/dispatch.js";
import type { ChainEvent, EventOf, InterceptorList, Ordered, StateOf } from "../chain/inference.js";
import type { Invocation } from "../chain/invocation.js";
import type { ChainOptions } from "../chain/plan.js";
import { startChain } from "../chain/start-chain.js";
import { StreamCloser } from "../support/body-stream.js";
import { makePlan } from "../support/make-plan.js";
import { withPlans } from "../support/plans.js";
import { markAsStreaming } from "../support/streaming-mark.js";
import { streamOutput } from "./send.js";
import { type ResponseStream, Sink } from "./sink.js";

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
  const plan = makePlan("withStreamingInterceptors", handler, interceptors, options);
  const wrapped = markAsStreaming(async (event: Event, responseStream: ResponseStream, context: Context) => {
    if (typeof responseStream?.write !== "function") {
      throw new TypeError(
        "withStreamingInterceptors: got no response stream. `serverless invoke local` and serverless-offline have none: run it with serve(), or test it with invokeStreaming(). On Lambda, export the handler itself",
      );
    }
    const sink = new Sink(responseStream);
    const chain = startChain(plan, event, context);
    chain.watcher = new StreamCloser();
    chain.output = streamOutput(chain.invocation, event, sink);
    await dispatch(chain);
  });
  return withPlans(wrapped, () => [plan]);
}

import type { Context } from "aws-lambda";
import { dispatch } from "../chain/dispatch.js";
import type { ChainEvent, EventOf, InterceptorList, Ordered, StateOf } from "../chain/inference.js";
import type { Invocation } from "../chain/invocation.js";
import type { ChainOptions } from "../chain/plan.js";
import { startChain } from "../chain/start-chain.js";
import { StreamCloser } from "../support/body-stream.js";
import { makePlan } from "../support/make-plan.js";
import { withPlans } from "../support/plans.js";
import { send } from "./send.js";
import { type ResponseStream, Sink } from "./sink.js";

/** Tells the runtime that a handler streams. Outside Lambda there is no `awslambda`, so the mark is set by hand. */
function markAsStreaming<Handler extends object>(handler: Handler): Handler {
  const { awslambda } = globalThis as { awslambda?: { streamifyResponse?(handler: object): object } };
  const marked = awslambda?.streamifyResponse?.(handler) as Handler | undefined;
  return marked ?? Object.assign(handler, { [Symbol.for("aws.lambda.runtime.handler.streaming")]: "response" });
}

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
        "withStreamingInterceptors: got no response stream. Export the handler itself, and test it with invokeStreaming()",
      );
    }
    const sink = new Sink(responseStream);
    const chain = startChain(plan, event, context);
    chain.watcher = new StreamCloser();
    chain.send = () => send(chain.invocation, event, sink);
    await dispatch(chain);
  });
  return withPlans(wrapped, () => [plan]);
}

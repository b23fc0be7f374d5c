import type { Context } from "aws-lambda";
import { dispatch } from "../../chain/dispatch.js";
import type { Plan } from "../../chain/plan.js";
import { StreamCloser } from "../../support/body-stream.js";
import { markAsStreaming } from "../../support/streaming-mark.js";
import type { ChainStarter } from "../../support/wrapped-handler.js";
import { withPlans } from "../../support/wrapped-handler.js";
import { streamOutput } from "./send.js";
import { type ResponseStream, Sink } from "./sink.js";

/** A streaming Lambda handler that runs the chains of `start`. */
export function streamingHandlerFor(owner: string, start: ChainStarter, plans: () => readonly Plan[]) {
  const handler = markAsStreaming(async (event: unknown, responseStream: ResponseStream, context: Context) => {
    if (typeof responseStream?.write !== "function") {
      throw new TypeError(
        `${owner}: got no response stream. Run it with our Serverless plugin or with serve(), or test it with invokeStreaming(). On Lambda, export the handler itself`,
      );
    }
    const sink = new Sink(responseStream);
    const chain = start(event, context);
    // A server knows more, such as that the client had the whole response before it left.
    chain.host ??= sink;
    chain.watcher = new StreamCloser();
    chain.output = streamOutput(chain.invocation, event, sink);
    await dispatch(chain);
  });
  return withPlans(handler, plans);
}

import type { Context } from "aws-lambda";
import { dispatch } from "../../engine/chain/dispatch.js";
import type { Plan } from "../../engine/chain/plan.js";
import { markAsStreaming } from "../../engine/wrapping/streaming-mark.js";
import type { ChainStarter } from "../../engine/wrapping/wrapped-handler.js";
import { withPlans } from "../../engine/wrapping/wrapped-handler.js";
import { StreamCloser } from "../response/body-stream.js";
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

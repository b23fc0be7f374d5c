import type { Writable } from "node:stream";
import type { Context } from "aws-lambda";
import { Receiver } from "../stream/receiver.js";
import { aFunction, check } from "../utils/options.js";
import { type InvokeOptions, throughJson, withinTimeout } from "./invoke.js";
import { readResponse, type TestResponse } from "./read-response.js";

/** Options for a streamed test invocation. */
export interface InvokeStreamingOptions extends InvokeOptions {
  /** Gets each piece of the body as it arrives. The stream waits for its promise, and closes if it throws. */
  onChunk?: ((chunk: Uint8Array) => unknown) | undefined;
}

/**
 * Calls a streaming handler as Lambda would, and gives what the client received. It rejects if the handler does, even
 * in mid-stream. A plain streamed invocation has no status, and reads as a 200.
 *
 * @example
 * const { status, body } = await invokeStreaming(handler, httpEvent({ source: "function-url" }));
 */
export async function invokeStreaming<Event>(
  handler: (
    event: Event,
    responseStream: Writable & { setContentType(type: string): void },
    context: Context,
  ) => unknown,
  event: NoInfer<Event>,
  { onChunk, ...options }: InvokeStreamingOptions = {},
): Promise<TestResponse> {
  check("invokeStreaming", "handler", handler, aFunction);
  let head: object | undefined;
  const chunks: Buffer[] = [];
  const receiver = new Receiver({
    head(given) {
      head = given;
    },
    chunk(chunk) {
      chunks.push(chunk);
      return onChunk?.(chunk);
    },
  });
  try {
    await withinTimeout("invokeStreaming", options, (context) =>
      receiver.receiveFrom(() => handler(throughJson(event, "event"), receiver, context)),
    );
    if (!receiver.writableFinished) throw new Error("The handler returned before its response stream had finished");
  } finally {
    receiver.destroy();
  }
  return readResponse({ ...head, body: Buffer.concat(chunks) });
}

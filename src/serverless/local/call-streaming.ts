// Calls a streaming handler as Lambda's runtime would.
import { finished } from "node:stream/promises";
import { streamingMark } from "../../engine/wrapping/streaming-mark.js";
import { delimiterBytes, preludeType } from "../../http/streaming/wire.js";
import { Receiver, type Recipient } from "../../stream/receiver.js";
import { isThenable } from "../../utils/awaitable.js";
import type { Handler } from "./load-handler.js";
import { departs, type LocalFunction } from "./local-function.js";

/** The runtime's stream, which sends the head of `HttpResponseStream.from` only with the first `write()`. */
class RuntimeStream extends Receiver {
  readonly #local: LocalFunction;
  #unsentHead: object | undefined;

  constructor(recipient: Recipient, local: LocalFunction) {
    super(recipient);
    this.#local = local;
  }

  static from(stream: RuntimeStream, head: object): RuntimeStream {
    stream.setContentType(preludeType);
    stream.#unsentHead = head;
    return stream;
  }

  override write(chunk: unknown, ...rest: unknown[]): boolean {
    this.#sendHead();
    const isData = typeof chunk !== "string" && !(chunk instanceof Uint8Array);
    return super.write(isData ? JSON.stringify(chunk) : chunk, ...(rest as []));
  }

  override end(...parameters: unknown[]): this {
    if (this.#unsentHead) {
      departs(
        this.#local,
        "The stream ends before any write(), so Lambda sends no status or headers. Call write() first.",
      );
    }
    this.#sendHead();
    return super.end(...(parameters as []));
  }

  #sendHead(): void {
    if (this.#unsentHead)
      super.write(Buffer.concat([Buffer.from(JSON.stringify(this.#unsentHead)), Buffer.alloc(delimiterBytes)]));
    this.#unsentHead = undefined;
  }
}

/** Sets the global through which a handler that is not wrapped streams. Call it before the handler is loaded. */
export function offerStreaming(): void {
  const awslambda = {
    ...Object(globalThis).awslambda,
    streamifyResponse: (handler: object) => Object.assign(handler, { [streamingMark]: "response" }),
    HttpResponseStream: { from: RuntimeStream.from },
  };
  Object.assign(globalThis, { awslambda });
}

/** Ends once the handler and its stream have. */
export async function callStreaming(
  handler: Handler,
  event: unknown,
  context: object,
  local: LocalFunction,
  recipient: Recipient,
): Promise<void> {
  const stream = new RuntimeStream(recipient, local);
  function call(): unknown {
    const returned = handler(event, stream, context);
    if (!isThenable(returned) && !stream.writableEnded)
      departs(local, "Lambda cuts the stream off when a streaming handler returns no promise. Make it async.");
    return returned;
  }
  await Promise.all([stream.receiveFrom(call), finished(stream)]);
}

import { Writable } from "node:stream";
import type { Context } from "aws-lambda";
import { aFunction, check } from "../support/options.js";
import { type InvokeOptions, throughJson, withinTimeout } from "./invoke.js";
import { readResponse, type TestResponse } from "./read-response.js";

/** Options for a streamed test invocation. */
export interface InvokeStreamingOptions extends InvokeOptions {
  /** Gets each piece of the body as it arrives. The stream waits for its promise, and closes if it throws. */
  onChunk?: ((chunk: Uint8Array) => unknown) | undefined;
}

const preludeType = "application/vnd.awslambda.http-integration-response";
const delimiter = Buffer.alloc(8);

/** Lambda's end of the stream. */
class Receiver extends Writable {
  type = "application/octet-stream";
  head: object | undefined;
  readonly chunks: Buffer[] = [];
  #prelude = Buffer.alloc(0);
  readonly #onChunk: InvokeStreamingOptions["onChunk"];

  constructor(onChunk: InvokeStreamingOptions["onChunk"]) {
    super();
    this.#onChunk = onChunk;
  }

  setContentType(type: string): void {
    this.type = type;
  }

  override _write(chunk: Buffer, _encoding: string, done: (error?: Error) => void): void {
    this.#receive(chunk).then(() => done(), done);
  }

  async #receive(chunk: Buffer): Promise<void> {
    let body = chunk;
    if (this.type === preludeType && !this.head) {
      this.#prelude = Buffer.concat([this.#prelude, chunk]);
      const end = this.#prelude.indexOf(delimiter);
      if (end < 0) return;
      this.head = JSON.parse(this.#prelude.toString("utf8", 0, end));
      body = this.#prelude.subarray(end + delimiter.length);
    }
    if (body.length === 0) return;
    this.chunks.push(body);
    await this.#onChunk?.(body);
  }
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
  const receiver = new Receiver(onChunk);
  try {
    await withinTimeout("invokeStreaming", options, (context) =>
      handler(throughJson(event, "event"), receiver, context),
    );
    if (!receiver.writableFinished) throw new Error("The handler returned before its response stream had finished");
  } finally {
    receiver.destroy();
  }
  const head = receiver.head ?? { headers: { "content-type": receiver.type } };
  return readResponse({ statusCode: 200, ...head, body: Buffer.concat(receiver.chunks) });
}

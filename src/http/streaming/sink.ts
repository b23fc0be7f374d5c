import type { Host } from "../../engine/chain/host.js";
import { connectionClosed } from "../../engine/outcome/disconnection.js";
import { surviveRejectionWith } from "./survive-rejection.js";

/** The part of Lambda's response stream that is used. The real one is a facade, not a `Writable`. */
export interface ResponseStream {
  setContentType(type: string): void;
  write(chunk: string | Uint8Array): boolean;
  end(): unknown;
  on(event: "drain" | "finish" | "close" | "error", listener: (error?: Error) => void): unknown;
}

/** Writes to Lambda's stream, waiting when it is full, and gives up when the connection closes or it is told to. */
export class Sink implements Host {
  readonly #stream: ResponseStream;
  readonly #stopped = new AbortController();
  #resume: (() => void) | undefined;
  #finished = false;
  #goneReason: Error | undefined;
  readonly #goneListeners: ((reason: Error) => void)[] = [];

  constructor(stream: ResponseStream) {
    this.#stream = stream;
    const closed = (cause?: Error) => {
      if (this.#finished || this.#goneReason) return;
      this.#goneReason = connectionClosed(cause);
      this.stop(this.#goneReason);
      for (const listener of this.#goneListeners) listener(this.#goneReason);
    };
    stream.on("error", (error) => {
      surviveRejectionWith(error);
      closed(error);
    });
    stream.on("close", () => closed());
    stream.on("drain", () => this.#resume?.());
    stream.on("finish", () => {
      this.#finished = true;
      this.#resume?.();
    });
  }

  get isClientGone(): boolean {
    return this.#goneReason !== undefined;
  }

  onClientGone(listener: (reason: Error) => void): void {
    if (this.#goneReason) listener(this.#goneReason);
    else this.#goneListeners.push(listener);
  }

  /** Fires when no more can be written, with the cause as its reason. */
  get signal(): AbortSignal {
    return this.#stopped.signal;
  }

  /** Fails the write that is waiting, and any later one. */
  stop(reason: unknown): void {
    this.#stopped.abort(reason);
    this.#resume?.();
  }

  /** Must come before the first write. */
  setContentType(type: string): void {
    this.#stream.setContentType(type);
  }

  /** Resolves when there is room for more. */
  async write(chunk: string | Uint8Array): Promise<void> {
    this.signal.throwIfAborted();
    if (!this.#stream.write(chunk)) await this.#pause();
  }

  /** Resolves when the last byte has left. */
  async end(): Promise<void> {
    this.signal.throwIfAborted();
    this.#stream.end();
    while (!this.#finished) await this.#pause();
  }

  async #pause(): Promise<void> {
    if (!this.signal.aborted) {
      await new Promise<void>((resolve) => {
        this.#resume = resolve;
      });
    }
    this.signal.throwIfAborted();
  }
}

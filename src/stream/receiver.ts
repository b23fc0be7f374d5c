import { Writable } from "node:stream";
import { delimiterBytes, preludeType } from "../http/streaming/wire.js";
import { within } from "../utils/within.js";

/** How long the last pieces of a failed stream wait for a slow client. */
const flushMs = 100;

/** Takes a streamed response apart. Each call is waited for, which holds the handler back. */
export interface Recipient {
  /** Gets the status, headers and cookies, before any of the body. */
  head(head: object): unknown;
  chunk(chunk: Buffer): unknown;
  end?(): unknown;
}

/** Lambda's end of a response stream. */
export class Receiver extends Writable {
  readonly #recipient: Recipient;
  #type = "application/octet-stream";
  #prelude = Buffer.alloc(0);
  #hasHead = false;

  constructor(recipient: Recipient) {
    super();
    this.#recipient = recipient;
  }

  setContentType(type: string): void {
    this.#type = type;
  }

  /** Calls a streaming handler. If that fails, what it has written so far is still passed on first. */
  async receiveFrom(call: () => unknown): Promise<void> {
    try {
      await call();
    } catch (thrown) {
      if (this.writable && this.writableLength > 0) await within(flushMs, new Promise((done) => this.write("", done)));
      throw thrown;
    }
  }

  override _write(chunk: Buffer, _encoding: string, done: (error?: Error) => void): void {
    this.#receive(chunk).then(() => done(), done);
  }

  override _final(done: (error?: Error) => void): void {
    this.#finish().then(() => done(), done);
  }

  async #receive(chunk: Buffer): Promise<void> {
    const body = this.#hasHead ? chunk : this.#takeHead(chunk);
    if (body.length > 0) await this.#recipient.chunk(body);
  }

  async #finish(): Promise<void> {
    if (!this.#hasHead) this.#giveHead({ headers: { "content-type": this.#type } });
    await this.#recipient.end?.();
  }

  /** Reads the part of a chunk that belongs to the head, and gives the rest. */
  #takeHead(chunk: Buffer): Buffer {
    if (this.#type !== preludeType) {
      this.#giveHead({ headers: { "content-type": this.#type } });
      return chunk;
    }
    this.#prelude = Buffer.concat([this.#prelude, chunk]);
    const end = this.#prelude.indexOf(Buffer.alloc(delimiterBytes));
    if (end < 0) return Buffer.alloc(0);
    this.#giveHead(JSON.parse(this.#prelude.toString("utf8", 0, end)));
    return this.#prelude.subarray(end + delimiterBytes);
  }

  #giveHead(head: object): void {
    this.#hasHead = true;
    this.#recipient.head({ statusCode: 200, ...head });
  }
}

import { internalsOf, type ResponseWatcher } from "../../engine/chain/internals.js";
import type { Invocation } from "../../engine/chain/invocation.js";
import { slot } from "../../engine/chain/slot.js";
import { ignore } from "../../utils/awaitable.js";
import { asBytes, type BodyStream, isStream } from "../../utils/bytes.js";
import { within } from "../../utils/within.js";

/** How long a generator's `finally` may hold up the rest of the cleanup. */
const closingMs = 50;

/** How many chunks of a body are read before the event loop gets a turn. */
const chunksPerTurn = 64;

const usedUp =
  "The body's stream has already been read or cancelled. Return a fetched Response itself, since Node cancels the body of one that nothing holds";

/** Lets go of a stream, read or not. It never rejects. */
export async function closeStream(stream: unknown): Promise<void> {
  const source = stream as Record<string, (() => unknown) | undefined>;
  try {
    await (source.destroy ?? source.cancel ?? source.return)?.call(source);
  } catch {
    // It has failed or is being read, and then its reader reports that or closes it.
  }
}

/** An iterator that `closeStream` can close while a read is pending. A web stream's own cannot be, but its reader can. */
export function iteratorOf<Item>(stream: AsyncIterable<Item>): AsyncIterator<Item> {
  const reader = (stream as Partial<ReadableStream<Item>>).getReader?.();
  if (!reader) return stream[Symbol.asyncIterator]();
  return {
    next: () => reader.read() as Promise<IteratorResult<Item>>,
    return: () => reader.cancel().then(() => ({ done: true, value: undefined })),
  };
}

/** Closes every stream that was given as a response or as its body, even one that is never sent or comes late. */
export class StreamCloser implements ResponseWatcher {
  /** Each stream with its response, since Node cancels the body of a fetched `Response` that has been garbage collected. */
  readonly #open = new Map<BodyStream, unknown>();
  #released = false;

  notice(response: unknown): void {
    const stream = streamIn(response);
    if (!stream || this.#open.has(stream)) return;
    // Without a listener, an error that comes before anyone reads would end the process. The reader still gets it.
    (stream as Partial<NodeJS.EventEmitter>).on?.("error", ignore);
    this.#open.set(stream, response);
    if (this.#released) this.release();
  }

  release(): void {
    this.#released = true;
    if (this.#open.size === 0) return;
    for (const stream of [...this.#open.keys()].reverse()) closeStream(stream);
    this.#open.clear();
  }
}

/** The stream that a response is, or has as its body. */
export function streamIn(response: unknown): BodyStream | undefined {
  try {
    if (isStream(response)) return response;
    const body = (response as { body?: unknown } | null | undefined)?.body;
    return isStream(body) ? body : undefined;
  } catch {
    // A getter threw. It will again when the response is rendered, which reports that.
    return undefined;
  }
}

/** What ends the reading of a body. */
export interface ReadLimit {
  /** Ends it even while a chunk is awaited. */
  signal: AbortSignal;
  /** Throws if no further chunk may be read. */
  check(): void;
}

/** Whether the answer is stored for a repeat, and so is still worth making once its client has left. */
export const isAnswerKeptSlot = /* @__PURE__ */ slot<boolean>("isAnswerKept");

/** An invocation's limit on reading a body: its cutoff or, for the answer to a `DeadlineError`, the margin's end. */
export function readLimitOf(invocation: Invocation): ReadLimit {
  const { clock, output } = internalsOf(invocation);
  if (!(invocation.error && clock?.error)) {
    const signal = isAnswerKeptSlot.get(invocation) && clock && !output ? clock.signal : invocation.signal;
    return { signal, check: () => clock?.throwIfPassed() };
  }
  return {
    signal: new AbortController().signal,
    check() {
      if (clock.msUntilGivingUp() <= 0) throw clock.deadline?.error;
    },
  };
}

/**
 * Hands each chunk to `take`, and waits for it. If `take` throws or the limit is reached, it rejects without waiting for
 * a pending read. The stream is closed on every way out.
 */
export async function readChunks(
  stream: BodyStream,
  { signal, check }: ReadLimit,
  take: (chunk: Buffer) => unknown,
): Promise<void> {
  const wasUsed = process.getBuiltinModule("node:stream").Readable.isDisturbed(stream as never);
  const iterator = iteratorOf(stream);

  async function pump(): Promise<void> {
    for (let count = 1; ; count++) {
      // A source whose pieces are always ready would otherwise keep other requests, timers and signals waiting.
      if (count % chunksPerTurn === 0) await new Promise((resolve) => setImmediate(resolve));
      check();
      signal.throwIfAborted();
      const { done, value } = await iterator.next();
      if (done && count === 1 && wasUsed) throw new TypeError(usedUp);
      if (done) return;
      const chunk = typeof value === "string" ? Buffer.from(value) : asBytes(value);
      if (!chunk) throw new TypeError("A body stream must give strings or bytes");
      await take(chunk);
    }
  }

  try {
    await new Promise((resolve, reject) => {
      signal.addEventListener("abort", () => reject(signal.reason));
      pump().then(resolve, reject);
    });
  } finally {
    closeStream(stream);
    await within(closingMs, closeStream(iterator));
  }
}

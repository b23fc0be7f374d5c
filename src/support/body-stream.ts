import { ignore } from "../chain/awaitable.js";

/** A Node stream, a web stream or any other async iterable of text or bytes. */
export type BodyStream = AsyncIterable<string | Uint8Array>;

/** The key in `state` that says the response leaves as a stream. */
export const streaming: unique symbol = /* @__PURE__ */ Symbol.for("lambda-interceptors.streaming");

/** Whether a value is a `BodyStream`. */
export const isStream = (value: unknown): value is BodyStream => !!(value as BodyStream | null)?.[Symbol.asyncIterator];

/** Whether a value is a web `Response`. `instanceof` would load Node's whole fetch implementation. */
export const isWebResponse = (value: unknown): value is Response =>
  (value as { [Symbol.toStringTag]?: string } | null)?.[Symbol.toStringTag] === "Response";

/** A view of any kind of bytes, or `undefined` for other values. */
export function asBytes(value: unknown): Buffer | undefined {
  if (Buffer.isBuffer(value)) return value;
  if (ArrayBuffer.isView(value)) return Buffer.from(value.buffer, value.byteOffset, value.byteLength);
  return (value as ArrayBuffer | null)?.[Symbol.toStringTag] === "ArrayBuffer"
    ? Buffer.from(value as ArrayBuffer)
    : undefined;
}

/** Lets go of a stream, read or not. It does not wait: a generator that is stuck would hold up cleanup. */
export function closeStream(stream: unknown): void {
  const source = stream as Record<string, (() => Promise<unknown> | undefined) | undefined>;
  (async () => (source.destroy ?? source.cancel ?? source.return)?.call(source))().catch(ignore);
}

/**
 * Hands each chunk to `take`, and waits for it. If `take` throws or the signal fires, it rejects at once, even while a
 * read is pending. The stream is closed on every way out.
 */
export async function readChunks(
  stream: BodyStream,
  signal: AbortSignal | undefined,
  take: (chunk: Buffer) => unknown,
): Promise<void> {
  // A web stream's own iterator cannot be cancelled while a read is pending, but its reader can.
  const reader = (stream as Partial<ReadableStream>).getReader?.();
  const iterator = reader ? undefined : stream[Symbol.asyncIterator]();
  let stop = ignore;
  try {
    await new Promise((resolve, reject) => {
      stop = () => reject(signal?.reason);
      signal?.throwIfAborted();
      signal?.addEventListener("abort", stop);
      (async () => {
        for (;;) {
          const next = await (reader?.read() ?? iterator?.next());
          if (!next || next.done || signal?.aborted) return;
          const chunk = typeof next.value === "string" ? Buffer.from(next.value) : asBytes(next.value);
          if (!chunk) throw new TypeError("A body stream must give strings or bytes");
          await take(chunk);
        }
      })().then(resolve, reject);
    });
  } finally {
    signal?.removeEventListener("abort", stop);
    closeStream(reader ?? iterator);
    closeStream(stream);
  }
}

import { within } from "./within.js";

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

/** How long a generator's `finally` may hold up the rest of the cleanup. */
const closingMs = 50;

/** Lets go of a stream, read or not. It never rejects. */
export async function closeStream(stream: unknown): Promise<void> {
  const source = stream as Record<string, (() => unknown) | undefined>;
  try {
    await (source.destroy ?? source.cancel ?? source.return)?.call(source);
  } catch {
    // It has failed or is being read, and then its reader reports that or closes it.
  }
}

/**
 * Hands each chunk to `take`, and waits for it. If `take` throws or the signal fires, it rejects without waiting for a
 * pending read. The stream is closed on every way out.
 */
export async function readChunks(
  stream: BodyStream,
  signal: AbortSignal,
  take: (chunk: Buffer) => unknown,
): Promise<void> {
  // A web stream's own iterator cannot be cancelled while a read is pending, but its reader can.
  const reader = (stream as Partial<ReadableStream>).getReader?.();
  const iterator = reader ? { next: () => reader.read() } : stream[Symbol.asyncIterator]();
  const pump = async () => {
    while (!signal.aborted) {
      const { done, value } = await iterator.next();
      if (done) return;
      const chunk = typeof value === "string" ? Buffer.from(value) : asBytes(value);
      if (!chunk) throw new TypeError("A body stream must give strings or bytes");
      await take(chunk);
    }
    throw signal.reason;
  };
  try {
    await new Promise((resolve, reject) => {
      signal.addEventListener("abort", () => reject(signal.reason));
      pump().then(resolve, reject);
    });
  } finally {
    closeStream(stream);
    await within(closingMs, closeStream(reader ?? iterator));
  }
}

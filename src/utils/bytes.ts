/** The name that a built-in class gives its instances. Unlike `instanceof`, it loads nothing and crosses realms. */
export const tagOf = (value: unknown): unknown =>
  typeof value === "object" && value !== null
    ? (value as { [Symbol.toStringTag]?: unknown })[Symbol.toStringTag]
    : undefined;

/** A view of any kind of bytes, or `undefined` for other values. */
export function asBytes(value: unknown): Buffer | undefined {
  if (Buffer.isBuffer(value)) return value;
  if (ArrayBuffer.isView(value)) return Buffer.from(value.buffer, value.byteOffset, value.byteLength);
  return tagOf(value) === "ArrayBuffer" ? Buffer.from(value as ArrayBuffer) : undefined;
}

/** Whether a value is a `Blob` or a `File`. */
export const isBlob = (value: unknown): value is Blob => tagOf(value) === "Blob" || tagOf(value) === "File";

/** Whether bytes start as gzip does. */
export const isGzip = (bytes: Uint8Array): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b;

/** A Node stream, a web stream or any other async iterable of text or bytes. */
export type BodyStream = AsyncIterable<string | Uint8Array>;

/** Whether a value is a `BodyStream`. */
export const isStream = (value: unknown): value is BodyStream =>
  typeof value === "object" && value !== null && typeof (value as BodyStream)[Symbol.asyncIterator] === "function";

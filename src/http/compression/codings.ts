import { ignore } from "../../utils/awaitable.js";
import type { BodyStream } from "../../utils/bytes.js";
import { type ReadLimit, readChunks } from "../response/body-stream.js";
import type { Coding } from "./negotiate.js";

/** Loaded when there is something to compress, which for small responses is never. */
const loadZlib = () => process.getBuiltinModule("node:zlib");

// Brotli's default, 11, is meant for files compressed ahead of time, and takes seconds for a large response.
const brotliParams = () => ({ [loadZlib().constants.BROTLI_PARAM_QUALITY]: 4 });

/** Compresses a whole body, off the main thread. */
export const compressAll = (body: string | Uint8Array, coding: Coding): Promise<Uint8Array> =>
  new Promise((resolve, reject) => {
    const { brotliCompress, gzip } = loadZlib();
    const done = (error: Error | null, bytes: Uint8Array) => (error ? reject(error) : resolve(bytes));
    if (coding === "br") brotliCompress(body, { params: brotliParams() }, done);
    else gzip(body, done);
  });

/** A stream being compressed. */
export interface Compressing {
  body: BodyStream;
  /** Stops, and resolves when the source is closed. */
  close(): Promise<unknown>;
}

/** Compresses a stream, flushing after each chunk so that events are not held back. */
export function compressStream(source: BodyStream, coding: Coding, { check }: ReadLimit): Compressing {
  const { constants, createBrotliCompress, createGzip } = loadZlib();
  // It holds no piece back, since an error would drop what it holds.
  const unbuffered = { readableHighWaterMark: 0 };
  const compressor =
    coding === "br"
      ? createBrotliCompress({ ...unbuffered, params: brotliParams(), flush: constants.BROTLI_OPERATION_FLUSH })
      : createGzip({ ...unbuffered, flush: constants.Z_SYNC_FLUSH });
  // The reader learns of an error when it iterates, which may be later.
  compressor.on("error", ignore);
  const stop = new AbortController();
  const write = (chunk: Buffer) => new Promise((written) => compressor.write(chunk, written));
  const done = readChunks(source, { signal: stop.signal, check }, write).then(
    () => compressor.end(),
    (error) => compressor.destroy(error),
  );
  return {
    body: compressor,
    close() {
      stop.abort();
      compressor.destroy();
      return done;
    },
  };
}

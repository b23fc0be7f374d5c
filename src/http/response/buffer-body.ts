import type { BodyStream } from "../../utils/bytes.js";
import { type ReadLimit, readChunks } from "./body-stream.js";
import { maxLambdaResultBytes } from "./encode.js";
import type { RenderedResponse } from "./render.js";

/** Above Lambda's limit, since compression may yet bring a body under it. */
const maxBufferedBytes = 10 * maxLambdaResultBytes;

/** Reads a stream to its end. */
export async function readWhole(stream: BodyStream, limit: ReadLimit): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  await readChunks(stream, limit, (chunk) => {
    size += chunk.length;
    if (size > maxBufferedBytes) throw new RangeError("The body is too large to buffer: stream it");
    chunks.push(chunk);
  });
  return Buffer.concat(chunks);
}

/** The response with the bytes of its stream as its body. */
export function withBytes(response: RenderedResponse, bytes: Buffer): RenderedResponse {
  // Text stays text where it can, as a REST API decodes base64 only for its binary media types.
  const isTextual = /^text\/|json|xml|javascript/i.test(response.headers["content-type"] ?? "");
  const text = isTextual ? bytes.toString() : undefined;
  return { ...response, body: text === undefined || text.includes("\ufffd") ? bytes : text };
}

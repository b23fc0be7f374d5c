import { type BodyStream, type ReadLimit, readChunks } from "../../support/body-stream.js";
import { maxLambdaResultBytes } from "./encode.js";
import type { RenderedResponse } from "./render.js";

/** Above Lambda's limit, since compression may yet bring a body under it. */
const maxBufferedBytes = 10 * maxLambdaResultBytes;

/** The response with its stream read to the end. */
export async function bufferBody(
  response: RenderedResponse,
  stream: BodyStream,
  limit: ReadLimit,
): Promise<RenderedResponse> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  await readChunks(stream, limit, (chunk) => {
    size += chunk.length;
    if (size > maxBufferedBytes) throw new RangeError("The body is too large to buffer: stream it");
    chunks.push(chunk);
  });
  const bytes = Buffer.concat(chunks);
  // Text stays text where it can, as a REST API decodes base64 only for its binary media types.
  const isTextual = /^text\/|json|xml|javascript/i.test(response.headers["content-type"] ?? "");
  const text = isTextual ? bytes.toString() : undefined;
  return { ...response, body: text === undefined || text.includes("\ufffd") ? bytes : text };
}

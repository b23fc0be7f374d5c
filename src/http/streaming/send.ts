import type { Output } from "../../engine/chain/internals.js";
import type { Invocation } from "../../engine/chain/invocation.js";
import { isResponse } from "../../engine/outcome/status.js";
import { kindOf, sentStatusSlot } from "../../engine/outcome/verdict.js";
import { isStream } from "../../utils/bytes.js";
import { readRequest, requestOf } from "../request/read-request.js";
import type { EventRequest } from "../request/request.js";
import { readChunks, readLimitOf } from "../response/body-stream.js";
import { encodeHead, forStreaming, isBodiless } from "../response/encode.js";
import type { RenderedResponse } from "../response/render.js";
import { render } from "../response/render.js";
import type { Sink } from "./sink.js";
import { delimiterBytes, preludeType } from "./wire.js";

/** A REST API looks no further than this for the delimiter. */
const maxRestPreludeBytes = 16 * 1024;

/** Status, headers and cookies as JSON, then zero bytes. It is written by hand, so that an empty body has one too. */
function preludeOf(response: RenderedResponse, request: EventRequest | undefined): Buffer {
  const { statusCode, headers, cookies } = response;
  const head = request ? encodeHead(response, request) : { statusCode, headers, cookies };
  const prelude = Buffer.concat([Buffer.from(JSON.stringify(head)), Buffer.alloc(delimiterBytes)]);
  if (request?.source === "rest" && prelude.length > maxRestPreludeBytes) {
    throw new RangeError(
      `The headers take ${prelude.length} bytes, over the limit of ${maxRestPreludeBytes} for a REST API`,
    );
  }
  return prelude;
}

/** The chain's response in the form in which it is written. It throws if there is no such form. */
function prepare(invocation: Invocation, event: unknown) {
  // The caller's source decides the form, even if a hook has replaced the event with one of another kind.
  const request = invocation.event === event ? requestOf(invocation) : readRequest(event);
  const rendered = render(invocation.response, { headers: {}, cookies: [] });
  const response = request ? forStreaming(rendered, request.method) : rendered;
  const hasBody = !isBodiless(response, request?.method);
  const prelude = request || isResponse(invocation.response) ? preludeOf(response, request) : undefined;
  return { response, prelude, hasBody };
}

/**
 * Writes the chain's response and ends the stream. On a failure it leaves the stream open: the runtime then ends it with
 * the error in its trailers, which is how Lambda learns that the response is incomplete.
 */
async function send(invocation: Invocation, event: unknown, sink: Sink): Promise<void> {
  const { response, prelude, hasBody } = prepare(invocation, event);
  const { body } = response;
  const limit = readLimitOf(invocation);
  if (isStream(body)) limit.check();
  limit.signal.addEventListener("abort", () => sink.stop(limit.signal.reason));

  sink.setContentType(prelude ? preludeType : (response.headers["content-type"] ?? "application/octet-stream"));
  if (prelude) await sink.write(prelude);
  if (kindOf(invocation) === "request") sentStatusSlot.set(invocation, response.statusCode);
  if (hasBody) {
    if (isStream(body)) await readChunks(body, { ...limit, signal: sink.signal }, (chunk) => sink.write(chunk));
    else await sink.write(body);
  }
  await sink.end();
}

/** Sends an invocation's response to `sink`, in the form that the source of `event` reads. */
export const streamOutput = (invocation: Invocation, event: unknown, sink: Sink): Output => ({
  check() {
    sink.signal.throwIfAborted();
    prepare(invocation, event);
  },
  send: () => send(invocation, event, sink),
});

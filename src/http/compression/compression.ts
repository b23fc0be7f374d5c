import type { Interceptor } from "../../engine/chain/interceptor.js";
import { PerInvocation } from "../../engine/chain/per-invocation.js";
import { isStream } from "../../utils/bytes.js";
import { aCount, checkOptions } from "../../utils/options.js";
import { type HttpState, httpStateOf } from "../http-state.js";
import { readLimitOf } from "../response/body-stream.js";
import { uncompressed, withCoding } from "../response/coded-etag.js";
import type { RenderedResponse } from "../response/render.js";
import { type Compressing, compressAll, compressStream } from "./codings.js";
import { negotiate } from "./negotiate.js";

/** Options for `compression`. */
export interface CompressionOptions {
  /** Smaller bodies are sent as they are. Default 1,024. A stream's size is unknown, so it always counts as larger. */
  minBytes?: number;
}

const compressibleType = /^\s*(text\/|[^;]*[/+-](json|ndjson|jsonl|xml|javascript|yaml|wasm)\s*(;|$))/i;

function isWorthCompressing({ statusCode, headers, body }: RenderedResponse, minBytes: number): boolean {
  if ([204, 205, 206, 304].includes(statusCode) || headers["content-encoding"]) return false;
  if (/no-transform/i.test(headers["cache-control"] ?? "")) return false;
  const type = headers["content-type"];
  if (type ? !compressibleType.test(type) : typeof body !== "string") return false;
  return isStream(body) || Buffer.byteLength(body) >= Math.max(minBytes, 1);
}

/**
 * Compresses text responses with Brotli or gzip, as `Accept-Encoding` prefers. A REST API passes the result on only if
 * its binary media types cover the request's `Accept`.
 *
 * @example
 * withInterceptors(handler, [http(), compression()]);
 */
export function compression(options: CompressionOptions = {}): Interceptor<unknown, HttpState> {
  checkOptions("compression", options, { minBytes: aCount });
  const { minBytes = 1024 } = options;
  const streams = new PerInvocation<Compressing>();
  return {
    name: "compression",
    preHandle(invocation) {
      httpStateOf("compression", invocation).response.appendHeader("vary", "Accept-Encoding");
      return true;
    },
    async beforeSend(invocation, result) {
      const { state } = invocation;
      const coding = negotiate(state.request.header("accept-encoding"));
      if (!coding) return undefined;
      const response = await state.response.render(result);
      if (!isWorthCompressing(response, minBytes)) return response;

      const { body, headers } = response;
      const compressing = isStream(body) && compressStream(body, coding, readLimitOf(invocation));
      if (compressing) streams.set(invocation, compressing);
      response.body = compressing ? compressing.body : await compressAll(body as string | Uint8Array, coding);
      uncompressed.set(response.body, body);
      headers["content-encoding"] = coding;
      delete headers["content-length"];
      if (headers.etag) headers.etag = withCoding(headers.etag, coding);
      return response;
    },
    afterCompletion: (invocation) => streams.get(invocation)?.close(),
  };
}

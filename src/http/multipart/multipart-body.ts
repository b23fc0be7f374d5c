import type { MultipartPart } from "@remix-run/multipart-parser";
import type { Interceptor } from "../../chain/interceptor.js";
import { decodeText } from "../../support/decode-text.js";
import { aPositiveCount, checkOptions } from "../../support/options.js";
import type { Schema } from "../../support/schema.js";
import { HttpError, refuseRequest } from "../http-error.js";
import { bodyInterceptor } from "../interceptors/body.js";
import type { HttpState } from "../interceptors/http.js";
import { type Fields, gatherFields } from "../request/fields.js";
import { charsetOf, type HttpRequest } from "../request/request.js";

/** A file from a form. Its name and type are the client's word. */
export interface UploadedFile {
  /** Without any folders. */
  filename: string;
  contentType: string;
  bytes: Uint8Array;
}

/** Limits for `multipartBody`. Past them the answer is a 413. */
export interface MultipartBodyOptions {
  /** For the whole body. Default 6 MiB, which is all that Lambda can deliver. */
  maxBytes?: number | undefined;
  /** For each file or field. By default only `maxBytes` applies. */
  maxPartBytes?: number | undefined;
  /** Files and fields together. Default 1,000. */
  maxParts?: number | undefined;
}

function readPart(part: MultipartPart): [string, string | UploadedFile][] {
  const { name, filename, bytes } = part;
  if (name === undefined) throw refuseRequest(400, "A part of the form has no name");
  const contentType = part.headers["content-type"];
  if (!part.isFile) return [[name, decodeText(bytes, charsetOf(contentType) ?? "utf-8", refuseRequest)]];
  // This is what a browser sends for a file input that was left empty.
  if (filename === "" && bytes.length === 0) return [];
  const bare =
    (filename ?? "")
      .split(/[/\\]/)
      .at(-1)
      ?.replace(/^\.\.?$/, "") ?? "";
  return [[name, { filename: bare, contentType: contentType ?? "application/octet-stream", bytes }]];
}

async function parseParts(request: HttpRequest, limits: MultipartBodyOptions): Promise<Fields<string | UploadedFile>> {
  // The parser is an ES module only, so a static import would keep CommonJS from loading this file.
  const { parseMultipart } = await import("@remix-run/multipart-parser");
  const [, quoted, bare] =
    /; *boundary *= *(?:"([^"]+)"|([^\s;"]+))/i.exec(request.headers["content-type"] ?? "") ?? [];
  const boundary = quoted ?? bare;
  if (!boundary) throw refuseRequest(400, "Content-Type has no boundary");
  const bytes = request.bytes() as Buffer;
  if (Number(request.headers["content-length"]) < bytes.length && bytes.includes("\ufffd")) {
    throw refuseRequest(
      400,
      "The upload was damaged by being read as text: multipart/form-data must be a binary media type",
    );
  }
  const { maxParts = 1000, maxPartBytes = bytes.length } = limits;
  try {
    const parts = parseMultipart(bytes, { boundary, maxParts, maxFileSize: maxPartBytes, maxTotalSize: bytes.length });
    return gatherFields([...parts].flatMap(readPart));
  } catch (error) {
    if (error instanceof HttpError) throw error;
    const { name, message } = error as Error;
    throw refuseRequest(name.endsWith("ExceededError") ? 413 : 400, `The form cannot be read: ${message}`);
  }
}

/**
 * Provides a `multipart/form-data` body as `state.body`: text fields and files by name, with an array for a repeated
 * name. It works in memory, so there is nothing to clean up.
 *
 * @example
 * multipartBody(z.object({ photo: z.object({ filename: z.string(), bytes: z.instanceof(Uint8Array) }) }))
 */
export function multipartBody<Body = Fields<string | UploadedFile> | undefined>(
  schema?: Schema<Body>,
  options: MultipartBodyOptions = {},
): Interceptor<unknown, HttpState, { body: NoInfer<Body> }> {
  checkOptions("multipartBody", options, {
    maxBytes: aPositiveCount,
    maxPartBytes: aPositiveCount,
    maxParts: aPositiveCount,
  });
  return bodyInterceptor(schema, {
    name: "multipartBody",
    mediaType: "multipart/form-data",
    accepts: /^\s*multipart\/form-data\s*(;|$)/i,
    maxBytes: options.maxBytes,
    parse: (request) => parseParts(request, options),
  });
}

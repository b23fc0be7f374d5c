import { isUtf8 } from "node:buffer";
import { decodeAs, decodeText } from "../../payloads/decode-text.js";
import { refuseRequest } from "../http-error.js";
import { charsetOf } from "../request/body.js";
import { type Fields, gatherFields } from "../request/fields.js";
import { inUtf8Or } from "../request/form.js";
import { bareFilename, nameIn, parametersOf } from "./disposition.js";
import { boundaryOf, type RawPart, splitParts } from "./split-parts.js";
import { contentOf } from "./transfer-encoding.js";

/** A file from a form. Its name and type are the client's word. */
export interface UploadedFile {
  /** Without any folders or control characters. Empty for a binary part that had no name. */
  filename: string;
  contentType: string;
  bytes: Uint8Array;
}

/** How a form is read. Past a limit the answer is a 413. */
export interface FormReading {
  /** For each file or field. By default only `maxBytes` applies. */
  maxPartBytes?: number | undefined;
  /** Files and fields together. Default 1,000. */
  maxParts?: number | undefined;
  /** For a form that declares no charset and is not UTF-8. */
  charset?: string | undefined;
}

interface Part {
  parameters: Map<string, string>;
  contentType: string | undefined;
  content: Buffer;
}

const binaryType = /^(image|audio|video|font|model)\/|^application\/(octet-stream|pdf|zip|gzip|msword|vnd\.)/i;
const textType = /^text\/|[/+](json|xml|x-www-form-urlencoded)\s*(;|$)|;\s*charset/i;

/** Whether a part with no file name is a file all the same. */
function isBinary({ contentType, content }: Part): boolean {
  if (contentType === undefined) return false;
  if (/^application\/octet-stream/i.test(contentType)) return true;
  return !textType.test(contentType) && (binaryType.test(contentType) || !isUtf8(content));
}

function openPart(raw: RawPart, maxPartBytes: number): Part {
  const content = contentOf(raw);
  if (content.length > maxPartBytes)
    throw refuseRequest(413, `A part of the form is larger than ${maxPartBytes} bytes`);
  return {
    parameters: parametersOf(raw.headers.get("content-disposition")),
    contentType: raw.headers.get("content-type")?.trim() || undefined,
    content,
  };
}

function readPart(part: Part, formCharset: string): [string, string | UploadedFile][] {
  const { parameters, contentType, content } = part;
  const ownCharset = charsetOf(contentType);
  // A part's own charset is first of all its content's, and a Latin-1 file may well have a UTF-8 name.
  const decodeName = (bytes: Buffer) => {
    const isInOwn = ownCharset !== undefined && formCharset === "utf-8" && !isUtf8(bytes);
    return decodeAs(bytes, isInOwn ? ownCharset : formCharset, refuseRequest);
  };
  const name = nameIn(parameters, "name", decodeName);
  const filename = nameIn(parameters, "filename", decodeName);
  if (name === undefined) throw refuseRequest(400, "A part of the form has no name");
  if (filename === undefined && !isBinary(part)) {
    return [[name, decodeText(content, ownCharset ?? formCharset, refuseRequest)]];
  }
  // This is what a browser sends for a file input that was left empty.
  if (filename === "" && content.length === 0) return [];
  const file = {
    filename: bareFilename(filename ?? ""),
    contentType: contentType ?? "application/octet-stream",
    // A copy, so that `bytes.buffer` holds this file and nothing else of the request.
    bytes: new Uint8Array(content),
  };
  return [[name, file]];
}

/** Parses a `multipart/form-data` body into its fields and files. */
export function readForm(bytes: Buffer, contentType: string, reading: FormReading): Fields<string | UploadedFile> {
  const { maxParts = 1000, maxPartBytes = bytes.length, charset: fallback } = reading;
  const parts = splitParts(bytes, boundaryOf(contentType), maxParts).map((raw) => openPart(raw, maxPartBytes));
  const charsetField = parts.find(({ parameters }) => parameters.get("name") === "_charset_");
  const declared = charsetField?.content.toString("latin1", 0, 40).trim().toLowerCase() || charsetOf(contentType);
  const read = (charset: string) => gatherFields(parts.flatMap((part) => readPart(part, charset)));
  return declared ? read(declared) : inUtf8Or(fallback, read);
}

import { isGzip } from "../../utils/bytes.js";
import { refuseRequest } from "../http-error.js";

/** Each layer can cost `maxBytes` of work. */
const maxCodings = 3;

/** zlib's two bytes of header are a multiple of 31. Some clients send `deflate` without them. */
const hasZlibHeader = (bytes: Buffer) =>
  bytes.length >= 2 && (bytes.readUInt8(0) & 0x0f) === 8 && bytes.readUInt16BE(0) % 31 === 0;

/** Brotli and bare deflate have no signature, and can make something of plain text. */
function startsAsText(bytes: Buffer): boolean {
  // The cut may fall inside a character.
  const start = bytes.toString("utf8", 0, 40).slice(0, bytes.length > 40 ? -1 : undefined);
  return !/[^\t\n\r -~\u00a0-\ufffc]/.test(start);
}

/** The real codings in a `Content-Encoding`. Some clients put a charset in this header. */
export const codingsIn = (contentEncoding = ""): string[] =>
  contentEncoding.toLowerCase().match(/\b(gzip|deflate|br|zstd|compress)\b/g) ?? [];

/** Undoes a request's `Content-Encoding`. It goes by the bytes, since REST decompresses a body and keeps the header. */
export function decompress(sent: Buffer, contentEncoding: string | undefined, maxBytes: number): Buffer {
  const declared = codingsIn(contentEncoding);
  if (declared.length > maxCodings) throw refuseRequest(415, `Content-Encoding has more than ${maxCodings} codings`);
  let bytes = sent;
  for (const coding of declared.length > 0 ? declared.toReversed() : ["gzip"]) {
    if (isGzip(bytes)) bytes = inflate(bytes, "gzip", maxBytes);
    else if (coding !== "gzip" && !startsAsText(bytes)) bytes = inflate(bytes, coding, maxBytes);
  }
  return bytes;
}

function inflate(bytes: Buffer, coding: string, maxBytes: number): Buffer {
  if (coding === "zstd" || coding === "compress") {
    throw refuseRequest(415, `The coding ${coding} is not supported: send gzip, deflate or br`);
  }
  // Loaded here, so that only a function that gets a compressed body pays for it.
  const zlib = process.getBuiltinModule("node:zlib");
  const options = { maxOutputLength: maxBytes };
  try {
    if (coding === "gzip") return zlib.gunzipSync(bytes, options);
    if (coding === "br") return zlib.brotliDecompressSync(bytes, options);
    return hasZlibHeader(bytes) ? zlib.inflateSync(bytes, options) : zlib.inflateRawSync(bytes, options);
  } catch (error) {
    if ((error as { code?: string }).code === "ERR_BUFFER_TOO_LARGE") {
      throw refuseRequest(413, `The body is larger than ${maxBytes} bytes when it is decompressed`);
    }
    throw refuseRequest(400, `The body is not valid ${coding}`);
  }
}

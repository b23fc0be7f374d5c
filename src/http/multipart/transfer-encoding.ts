import { refuseRequest } from "../http-error.js";
import { unescapeBytes } from "../request/unescape.js";
import type { RawPart } from "./split-parts.js";

/** A part's content, with any `Content-Transfer-Encoding` undone. */
export function contentOf({ headers, content }: RawPart): Buffer {
  const encoding = headers.get("content-transfer-encoding")?.trim().toLowerCase() || "binary";
  // Some clients put a charset in this header.
  if (/^(binary|7bit|8bit|utf-?8)$/.test(encoding)) return content;
  if (encoding === "base64") return fromBase64(content.toString("latin1"));
  if (encoding === "quoted-printable") return unescapeBytes(withoutSoftBreaks(content), "=");
  throw refuseRequest(415, `The transfer encoding ${encoding.slice(0, 40)} is not supported`);
}

/** Node skips what is not base64, and stops at the first padding. */
function fromBase64(text: string): Buffer {
  const padding = text.indexOf("=");
  const isValid = !/[^\w+/=\s-]/.test(text) && (padding < 0 || !/[^=\s]/.test(text.slice(padding)));
  if (!isValid) throw refuseRequest(400, "A part of the form is not valid base64");
  return Buffer.from(text, "base64");
}

function withoutSoftBreaks(content: Buffer): Buffer {
  const joined = Buffer.alloc(content.length);
  let length = 0;
  let from = 0;
  for (let at = content.indexOf("=\r\n"); at >= 0; at = content.indexOf("=\r\n", from)) {
    length += content.copy(joined, length, from, at);
    from = at + 3;
  }
  length += content.copy(joined, length, from);
  return joined.subarray(0, length);
}

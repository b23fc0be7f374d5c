import { decodeText, namesUtf8 } from "../../payloads/decode-text.js";
import { refuseRequest } from "../http-error.js";
import type { HttpSource, Incoming } from "../sources/source.js";
import { decompress } from "./decompress.js";

type Sent = Pick<Incoming, "body" | "isBase64">;

/** What reading a body needs of its request. */
interface BodySource {
  readonly source: HttpSource;
  readonly sent: Sent;
  header(name: string): string | undefined;
}

/** As much as Lambda can deliver. */
export const defaultMaxBytes = 6_291_456;

/** A request's body as its sender meant it, which is after decompression. */
export interface RequestBody {
  bytes(): Buffer;
  /** Decodes by the byte-order mark, or else by the declared charset, or else by `charset`, which is UTF-8 by default. */
  text(how: { isJson?: boolean; charset?: string }): string;
}

/** The charset that a `Content-Type` declares, in lower case. */
export const charsetOf = (contentType = ""): string | undefined =>
  /;\s*charset\s*=\s*"?([^\s;"]+)/.exec(contentType.toLowerCase())?.[1];

/** The bytes that the source passed on. */
const bytesOf = ({ body, isBase64 }: Sent): Buffer => Buffer.from(body ?? "", isBase64 ? "base64" : "utf8");

/** Whether the source has read the body as UTF-8, and put a three-byte U+FFFD for each byte that was not. */
function isDamaged(request: BodySource, text: string, ifInDoubt: boolean): boolean {
  if (!text.includes("\ufffd")) return false;
  const declaredBytes = request.header("content-length");
  // REST drops the length, so there is no telling a U+FFFD that was really sent from one that stands for lost data.
  if (declaredBytes === undefined && request.source === "rest" && ifInDoubt) return true;
  const charset = charsetOf(request.header("content-type")) ?? "utf-8";
  return Number(declaredBytes) < Buffer.byteLength(text) || text.includes("\0") || !namesUtf8(charset);
}

function refuseDamage(request: BodySource, ifInDoubt: boolean): void {
  const { body, isBase64 } = request.sent;
  if (isBase64 || !isDamaged(request, body ?? "", ifInDoubt)) return;
  throw refuseRequest(
    400,
    "The body was not valid UTF-8 when it reached AWS, and was damaged there: send UTF-8, or make its Content-Type a binary media type of the API",
  );
}

/** The bytes that the client sent, or a 400. Text gets the benefit of any doubt, since a signature over it will tell. */
export function exactBytesOf(request: BodySource): Buffer {
  refuseDamage(request, !/^text\/|json|xml|urlencoded/i.test(request.header("content-type") ?? ""));
  return bytesOf(request.sent);
}

/** Opens a request's body. It throws a 400 if the source has damaged it, and a 413 if it inflates past `maxBytes`. */
export function readBody(request: BodySource, maxBytes = defaultMaxBytes): RequestBody {
  const { sent } = request;
  const sentText = sent.isBase64 ? undefined : (sent.body ?? "");
  refuseDamage(request, true);
  const codings = request.header("content-encoding");
  // Most bodies come as text that needs nothing done.
  const isReady =
    sentText !== undefined && codings === undefined && !sentText.includes("\0") && !sentText.includes("\ufeff");
  let bytes: Buffer | undefined;
  const body: RequestBody = {
    bytes() {
      bytes ??= decompress(bytesOf(sent), codings, maxBytes);
      return bytes;
    },
    text({ isJson, charset = isJson ? undefined : "utf-8" }) {
      return isReady
        ? sentText
        : decodeText(body.bytes(), charsetOf(request.header("content-type")) ?? charset, refuseRequest);
    },
  };
  return body;
}

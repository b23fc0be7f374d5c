import { isGzip } from "../utils/bytes.js";

const maxUnzippedBytes = 1_048_576;

/** The text in some bytes, unzipped if need be, or nothing if they hold no text. */
function textIn(bytes: Buffer): string | undefined {
  try {
    const zlib = isGzip(bytes) ? process.getBuiltinModule("node:zlib") : undefined;
    const text = (zlib?.gunzipSync(bytes, { maxOutputLength: maxUnzippedBytes }) ?? bytes).toString();
    // biome-ignore lint/suspicious/noControlCharactersInRegex: these are what tell bytes from text
    return /[\0-\x08\x0e-\x1f\ufffd]/.test(text) ? undefined : text;
  } catch {
    return undefined;
  }
}

/** Whether text is spelt as base64 or hex is. Many ids are too, and a number of ordinary length is taken for one. */
export const looksEncoded = (text: string): boolean =>
  text.length >= 12 && !/^[\d+-]{1,32}$/.test(text) && !/[^\w+/=-]|=[^=]/.test(text);

/** Whether base64 starts as gzip does. */
export const looksZipped = (text: string): boolean => text.startsWith("H4sI");

/** The text that base64 or hex stands for, if it stands for any. */
export function decodeBlob(text: string): string | undefined {
  const fromHex = /[^\da-f]/i.test(text) ? undefined : textIn(Buffer.from(text, "hex"));
  return fromHex ?? textIn(Buffer.from(text, "base64"));
}

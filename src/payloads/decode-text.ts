import type { Refuse } from "./refuse.js";

/** Decodes strictly, so that wrong bytes are refused and never garbled. A leading byte-order mark is dropped. */
export function decodeAs(bytes: Uint8Array, charset: string, refuse: Refuse): string {
  const decoder = decoderFor(charset);
  if (!decoder) throw refuse(415, `The charset ${charset.slice(0, 40)} is not supported: send UTF-8`);
  try {
    if (decoder.encoding === "utf-8") return decoder.decode(bytes);
    // In one call, some Node versions read windows-1252 as Latin-1 and lose the euro sign.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    throw refuse(400, `The body is not valid ${decoder.encoding}: send UTF-8 or declare its charset`);
  }
}

/** A strict decoder, if Node knows the charset. */
export function decoderFor(charset: string): InstanceType<typeof TextDecoder> | undefined {
  try {
    return new TextDecoder(charset, { fatal: true });
  } catch {
    return undefined;
  }
}

/** Whether a charset's name is one of UTF-8's. */
export const namesUtf8 = (charset: string): boolean => /^utf-?8$/i.test(charset);

/** The charset that a byte-order mark at the start names. */
function charsetByMark([first, second, third, fourth]: Uint8Array): string | undefined {
  if (first === 0xef && second === 0xbb && third === 0xbf) return "utf-8";
  if (first === 0xff && second === 0xfe) return third === 0 && fourth === 0 ? "utf-32" : "utf-16le";
  return first === 0xfe && second === 0xff ? "utf-16be" : undefined;
}

/** JSON's first character is ASCII, so the zero bytes beside it give a wider charset away. */
function charsetByZeros([first, second, third, fourth]: Uint8Array): string | undefined {
  if (first === 0) return second ? "utf-16be" : "utf-32";
  if (second === 0) return third === 0 && fourth === 0 ? "utf-32" : "utf-16le";
  return undefined;
}

/** Decodes by the byte-order mark if there is one, else by `charset`. With neither, the text is taken to be JSON. */
export function decodeText(bytes: Uint8Array, charset: string | undefined, refuse: Refuse): string {
  const isOpen = charset === undefined || charset === "utf-16";
  const found = charsetByMark(bytes) ?? (isOpen ? charsetByZeros(bytes) : undefined);
  return decodeAs(bytes, found ?? charset ?? "utf-8", refuse);
}

import type { Refuse } from "./refuse.js";

/** Decodes strictly, so that wrong bytes are refused and never garbled. A leading byte-order mark is dropped. */
export function decodeAs(bytes: Uint8Array, charset: string, refuse: Refuse): string {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  try {
    decoder = new TextDecoder(charset, { fatal: true });
    // In one call, some Node versions read windows-1252 as Latin-1 and lose the euro sign.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    throw decoder
      ? refuse(400, `The body is not valid ${decoder.encoding}: send UTF-8 or declare its charset`)
      : refuse(415, `The charset ${charset.slice(0, 40)} is not supported: send UTF-8`);
  }
}

/**
 * Decodes by the byte-order mark if there is one, else by `charset`. With neither, the text is taken to be JSON, whose
 * first character is ASCII, so that a zero byte gives UTF-16 away.
 */
export function decodeText(bytes: Uint8Array, charset: string | undefined, refuse: Refuse): string {
  const [a, b, c, d] = bytes;
  const sniff = !charset || charset === "utf-16";
  let label = charset ?? "utf-8";
  if (a === 0xef && b === 0xbb && c === 0xbf) label = "utf-8";
  else if ((a === 0xff && b === 0xfe) || (sniff && a && b === 0)) label = c === 0 && d === 0 ? "utf-32" : "utf-16le";
  else if ((a === 0xfe && b === 0xff) || (sniff && a === 0)) label = b ? "utf-16be" : "utf-32";
  return decodeAs(bytes, label, refuse);
}

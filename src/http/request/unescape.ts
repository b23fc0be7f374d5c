/** The value of a byte that is a hexadecimal digit, or else `NaN`. */
function digitOf(byte = 0): number {
  if (byte >= 0x30 && byte <= 0x39) return byte - 0x30;
  const lower = byte | 0x20;
  return lower >= 0x61 && lower <= 0x66 ? lower - 0x61 + 10 : Number.NaN;
}

/**
 * Turns each `marker` that has two hexadecimal digits after it into that byte, in place. A regular expression with a
 * callback would hold every match in memory at once.
 */
export function unescapeBytes(bytes: Buffer, marker: "%" | "=", { plusIsSpace = false } = {}): Buffer {
  const [markerByte, plus, space] = Buffer.from(`${marker}+ `);
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at] as number;
    const escaped = byte === markerByte ? digitOf(bytes[at + 1]) * 16 + digitOf(bytes[at + 2]) : Number.NaN;
    if (Number.isNaN(escaped)) {
      bytes[length++] = plusIsSpace && byte === plus ? (space as number) : byte;
    } else {
      bytes[length++] = escaped;
      at += 2;
    }
  }
  return bytes.subarray(0, length);
}

// Headers carry ASCII. These are the ones that have a standard way to spell other text.
import { percentEncode } from "../../utils/text.js";

const nonAscii = /[\u0080-\uffff]+/g;

/** A header's value with its URL or file name in ASCII. Other headers stay as they are. */
export function toAsciiHeader(name: string, value: string): string {
  if (name === "location" || name === "content-location") return value.replace(nonAscii, percentEncode);
  return name === "content-disposition" && value.search(nonAscii) >= 0 ? withEncodedFilename(value) : value;
}

/** RFC 6266: the real name goes in `filename*`, and a plain one in `filename` for clients that read only that. */
function withEncodedFilename(disposition: string): string {
  const hasEncoded = /;\s*filename\*\s*=/i.test(disposition);
  const rewritten = disposition.replace(
    /(;\s*)filename\s*=\s*(?:"((?:\\.|[^"\\])*)"|([^;]*))/i,
    (parameter, separator: string, quoted: string | undefined, bare: string) => {
      const filename = quoted?.replace(/\\(.)/g, "$1") ?? bare.trim();
      if (filename.search(nonAscii) < 0) return parameter;
      const withoutAccents = filename.normalize("NFD").replace(/[\u0300-\u036f]/g, "");
      const plain = `${separator}filename="${withoutAccents.replace(/[^ -~]|["\\%]/gu, "_")}"`;
      return hasEncoded ? plain : `${plain}; filename*=UTF-8''${filename.replace(/[^\w.!~-]+/g, percentEncode)}`;
    },
  );
  return rewritten.replace(nonAscii, percentEncode);
}

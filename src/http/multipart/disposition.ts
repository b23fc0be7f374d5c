import { decodeAs } from "../../payloads/decode-text.js";
import { refuseRequest } from "../http-error.js";
import { unescapeBytes } from "../request/unescape.js";

/** Browsers do not escape a backslash, so one may stand just before the closing quote. */
const parameter = /;\s*([\w*-]+)\s*=\s*(?:"((?:\\"|[^"])*)"[ \t]*(?=;|$)|([^;]*))/g;

/** The parameters of a `Content-Disposition` by lower-case name, still one character for each byte. */
export function parametersOf(disposition = ""): Map<string, string> {
  const parameters = new Map<string, string>();
  for (const [, name = "", quoted, bare = ""] of disposition.matchAll(parameter)) {
    parameters.set(name.toLowerCase(), quoted ?? bare.replace(/(?<![ \t])[ \t]+$/, ""));
  }
  return parameters;
}

/** The field's name or the file's, from its RFC 8187 form if it has one. `decode` turns plain bytes into text. */
export function nameIn(
  parameters: Map<string, string>,
  key: "name" | "filename",
  decode: (bytes: Buffer) => string,
): string | undefined {
  const [, charset, escaped] = /^([\w-]+)'[\w-]*'(.*)$/s.exec(parameters.get(`${key}*`) ?? "") ?? [];
  if (charset) return decodeAs(unescapeBytes(Buffer.from(escaped as string, "latin1"), "%"), charset, refuseRequest);

  const sent = parameters.get(key);
  if (sent === undefined) return undefined;
  const text = /[^ -~]/.test(sent) ? decode(Buffer.from(sent, "latin1")) : sent;
  // Older clients escape with a backslash. The HTML standard escapes just these three characters.
  return text.replace(/\\(["\\])/g, "$1").replace(/%(22|0D|0A)/gi, decodeURIComponent);
}

/** A file's name without folders, Windows' included, and without control characters. */
export function bareFilename(filename: string): string {
  const bare = filename
    .replace(/\p{Cc}/gu, "")
    .split(/[/\\]/)
    .at(-1) as string;
  return bare === "." || bare === ".." ? "" : bare;
}

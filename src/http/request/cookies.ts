import { decodeIfPossible } from "../../utils/text.js";

/** Reads a `Cookie` header. The first of a name wins, as browsers put the most specific first. */
export function parseCookies(header = ""): Record<string, string> {
  const cookies: Record<string, string> = Object.create(null);
  for (const pair of header.split(";")) {
    const equals = pair.indexOf("=");
    if (equals < 0) continue;
    const value = pair
      .slice(equals + 1)
      .trim()
      .replace(/^"(.*)"$/, "$1");
    // Not every site that shares this domain encodes its cookies.
    cookies[pair.slice(0, equals).trim()] ??= decodeIfPossible(value);
  }
  return cookies;
}

import { check, type Rule } from "../../utils/options.js";
import { percentEncode } from "../../utils/text.js";

const aLocation: Rule = {
  accepts: (value) =>
    (typeof value === "string" && value !== "") || typeof (value as URL | undefined)?.href === "string",
  expected: "a URL or a path",
};

const aRedirectStatus: Rule = {
  accepts: (value) => [300, 301, 302, 303, 307, 308].includes(value as number),
  expected: "300, 301, 302, 303, 307 or 308",
};

/** What a URL may not hold, and a `%` that starts no escape. */
const unescaped = /[^\w.~:/?#[\]@!$&'()*+,;=%-]+|%(?![\da-f]{2})/gi;

/**
 * A redirect to a relative or absolute location, which is percent-encoded as needed. Escapes that it has stay.
 *
 * @example
 * preHandle: ({ state, respond }) => state.user !== undefined || respond(redirect("/login"))
 */
export function redirect(
  location: string | URL,
  status = 302,
): { statusCode: number; headers: { location: string }; body: string } {
  check("redirect", "location", location, aLocation);
  check("redirect", "status", status, aRedirectStatus);
  return { statusCode: status, headers: { location: String(location).replace(unescaped, percentEncode) }, body: "" };
}

import { toAsciiHeader } from "./ascii-headers.js";

/** Headers as people write them: names in any case, and a list for repeats. `undefined` values are left out. */
export type HeadersInput = Record<string, HeaderValue | undefined>;

/** A header's value, or its values. */
export type HeaderValue = string | number | boolean | readonly (string | number | boolean)[];

/** A response's headers by lower-case name. Cookies are apart, since they cannot be joined. */
export interface ResponseHead {
  headers: Record<string, string>;
  cookies: string[];
}

const token = /^[!#$%&'*+.^`|~\w-]+$/;
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what it refuses
const control = /[\0-\x08\n-\x1f\x7f]/;

/** They describe one connection, and the caller's is AWS's to describe. */
export const hopByHop = new Set([
  "connection",
  "keep-alive",
  "proxy-authenticate",
  "proxy-authorization",
  "proxy-connection",
  "te",
  "trailer",
  "transfer-encoding",
  "upgrade",
]);

/** Names that have passed, in lower case. The same few come back in every response. */
const checkedNames = /* @__PURE__ */ new Map<string, string>();
const maxCheckedNames = 200;

/** Refuses a name or value that could end its header line, and gives the name in lower case. */
export function checkField(name: string, value: string): string {
  let lower = checkedNames.get(name);
  if (!lower) {
    if (!token.test(name)) throw new TypeError("A header or cookie name has a character that is not allowed");
    lower = name.toLowerCase();
    if (checkedNames.size < maxCheckedNames) checkedNames.set(name, lower);
  }
  if (control.test(value)) throw new TypeError(`The value of ${name} has a line break or control character`);
  return lower;
}

/** Headers as an object, also if they are given as a `Headers` or a `Map`, which a spread would lose. */
export function plainHeaders(given: HeadersInput | Iterable<[string, HeaderValue]>): HeadersInput {
  if (!(Symbol.iterator in given)) return given;
  const values = new Map<string, HeaderValue>();
  for (const [name, value] of given)
    values.set(name, values.has(name) ? [values.get(name) ?? [], value].flat() : value);
  return Object.fromEntries(values);
}

/** Joins two `Vary` values, keeping each name once. */
function mergeVary(earlier: string, later: string): string {
  const names = new Map<string, string>();
  for (const entry of `${earlier},${later}`.split(",")) {
    const name = entry.trim();
    if (name && !names.has(name.toLowerCase())) names.set(name.toLowerCase(), name);
  }
  return names.has("*") ? "*" : [...names.values()].join(", ");
}

/** Adds a header after any that `head` has by that name or, with `replace`, in its place. */
export function addHeader(
  head: ResponseHead,
  anyCase: string,
  value: HeaderValue | null | undefined,
  replace = false,
): void {
  if (value === undefined || value === null) return;
  if (Array.isArray(value)) {
    for (const [index, each] of value.entries()) addHeader(head, anyCase, each, replace && index === 0);
    return;
  }
  const given = `${value}`;
  const name = checkField(anyCase, given);
  if (hopByHop.has(name)) return;
  const text = toAsciiHeader(name, given);
  const { headers } = head;
  const earlier = headers[name];
  if (name === "set-cookie") {
    head.cookies.push(text);
  } else if (typeof earlier !== "string" || earlier === text) {
    // A repeat adds nothing, and results often have a header in both `headers` and `multiValueHeaders`.
    headers[name] = text;
  } else if (name === "vary") {
    // Replacing Vary would drop what another interceptor added, and caches would then mix up answers.
    headers.vary = mergeVary(earlier, text);
  } else {
    headers[name] = replace ? text : `${earlier}, ${text}`;
  }
}

/** Node refuses a header's value that Latin-1 cannot spell, so such a value goes as its UTF-8 bytes. */
export const toByteString = (value: string): string =>
  /[\u0100-\uffff]/.test(value) ? Buffer.from(value).toString("latin1") : value;

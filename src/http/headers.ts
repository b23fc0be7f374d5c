/** Headers as people write them: names in any case, and a list for repeats. `undefined` values are left out. */
export type HeadersInput = Record<string, HeaderValue | undefined>;

/** A header's value, or its values. */
export type HeaderValue = string | number | boolean | readonly (string | number | boolean)[];

/** A response's headers by lower-case name. Cookies are apart, since they cannot be joined. */
export interface ResponseHead {
  headers: Record<string, string>;
  cookies: string[];
}

const token = /^[!#-'*+.^-`|~\w-]+$/;
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what it refuses
const control = /[\0-\x08\n-\x1f\x7f]/;

/** Refuses a name or value that could end its header line. The message leaves both out, as they may be secret. */
export function checkField(name: string, value: string): void {
  if (!token.test(name)) throw new TypeError("A header or cookie name has a character that is not allowed");
  if (control.test(value)) throw new TypeError(`The value of ${name} has a line break or control character`);
}

/** Joins two `Vary` values, keeping each name once. */
export function mergeVary(earlier: string, later: string): string {
  const names = `${earlier},${later}`.split(",").map((name) => name.trim());
  const lower = names.map((name) => name.toLowerCase());
  return names.includes("*")
    ? "*"
    : names.filter((name, at) => name && lower.indexOf(lower[at] as string) === at).join(", ");
}

/** Adds a header after any that `head` has by that name. */
export function addHeader(head: ResponseHead, anyCase: string, value: HeaderValue | null | undefined): void {
  if (value === undefined || value === null) return;
  if (Array.isArray(value)) {
    for (const each of value) addHeader(head, anyCase, each);
    return;
  }
  const name = anyCase.toLowerCase();
  const text = `${value}`;
  checkField(anyCase, text);
  const earlier = Object.hasOwn(head.headers, name) && head.headers[name];
  if (name === "set-cookie") head.cookies.push(text);
  // A repeat adds nothing, and results often have a header in both `headers` and `multiValueHeaders`.
  else if (!earlier || earlier === text) head.headers[name] = text;
  else head.headers[name] = name === "vary" ? mergeVary(earlier, text) : `${earlier}, ${text}`;
}

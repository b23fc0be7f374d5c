import { checkField } from "../response/headers.js";

/** A cookie's attributes. None is set by default. */
export interface CookieOptions {
  domain?: string;
  path?: string;
  /** In seconds. 0 deletes the cookie. */
  maxAge?: number;
  expires?: Date;
  httpOnly?: boolean;
  secure?: boolean;
  sameSite?: "Strict" | "Lax" | "None" | "strict" | "lax" | "none";
  partitioned?: boolean;
}

/** Reads a `Cookie` header. The first of a name wins, as browsers put the most specific first. */
export function parseCookies(header = ""): Record<string, string> {
  const cookies: Record<string, string> = Object.create(null);
  for (const pair of header.split(";")) {
    const equals = pair.indexOf("=");
    if (equals < 0) continue;
    let value = pair
      .slice(equals + 1)
      .trim()
      .replace(/^"(.*)"$/, "$1");
    try {
      value = decodeURIComponent(value);
    } catch {
      // Not every site that shares this domain encodes its cookies.
    }
    cookies[pair.slice(0, equals).trim()] ??= value;
  }
  return cookies;
}

/** Writes a `Set-Cookie` value. */
export function serializeCookie(name: string, value: string, options: CookieOptions = {}): string {
  checkField(name, value);
  let cookie = `${name}=${encodeURIComponent(value)}`;
  for (const [option, setting] of Object.entries(options)) {
    if (setting === undefined || setting === false) continue;
    const text = setting.toUTCString?.() ?? `${setting}`;
    const known = /^(domain|path|maxAge|expires|httpOnly|secure|sameSite|partitioned)$/.test(option);
    if (!known || text.includes(";")) throw new TypeError(`setCookie: ${option} is unknown or not valid`);
    cookie += `; ${option === "maxAge" ? "Max-Age" : capitalized(option)}`;
    if (setting !== true) cookie += `=${option === "sameSite" ? capitalized(text) : text}`;
  }
  return cookie;
}

const capitalized = (word: string) => word.charAt(0).toUpperCase() + word.slice(1);

import { parseHttpDate } from "../http-date.js";
import { checkField } from "./headers.js";

/** A cookie's attributes. None is set by default. */
export interface CookieOptions {
  domain?: string;
  path?: string;
  /** In seconds, rounded up to a whole one. 0 deletes the cookie. */
  maxAge?: number;
  expires?: Date;
  httpOnly?: boolean;
  secure?: boolean;
  sameSite?: "Strict" | "Lax" | "None" | "strict" | "lax" | "none";
  partitioned?: boolean;
}

/** Browsers read only years of four digits. */
const latestExpiry = /* @__PURE__ */ Date.UTC(9999, 11, 31);

/** A browser ignores a `Max-Age` that is not all digits, and keeps the cookie for the session instead. */
function maxAgeOf(setting: unknown): string | undefined {
  const seconds = typeof setting === "string" && setting !== "" ? Number(setting) : setting;
  return Number.isFinite(seconds) ? `Max-Age=${BigInt(Math.ceil(seconds as number))}` : undefined;
}

function expiresOf(setting: unknown): string | undefined {
  const time = typeof setting === "string" ? parseHttpDate(setting) : (setting as Partial<Date>).getTime?.();
  if (time === undefined || Number.isNaN(time)) return undefined;
  return `Expires=${new Date(Math.min(Math.max(time, 0), latestExpiry)).toUTCString()}`;
}

/** Each gives its attribute, or nothing for a setting that is not valid. */
const attributes: Record<string, (setting: unknown) => string | undefined> = {
  domain: (setting) => `Domain=${setting}`,
  path: (setting) => `Path=${setting}`,
  maxAge: maxAgeOf,
  expires: expiresOf,
  httpOnly: () => "HttpOnly",
  secure: () => "Secure",
  sameSite: (setting) => `SameSite=${String(setting).replace(/^./, (first) => first.toUpperCase())}`,
  partitioned: () => "Partitioned",
};

/** Writes a `Set-Cookie` value. */
export function serializeCookie(name: string, value: string, options: CookieOptions = {}): string {
  checkField(name, value);
  const parts = [`${name}=${encodeURIComponent(value)}`];
  for (const [option, setting] of Object.entries(options)) {
    if (setting === undefined || setting === false) continue;
    const attribute = Object.hasOwn(attributes, option) && setting !== null && attributes[option]?.(setting);
    if (!attribute || attribute.includes(";")) throw new TypeError(`setCookie: ${option} is unknown or not valid`);
    parts.push(attribute);
  }
  return parts.join("; ");
}

import { isIP } from "node:net";
import { asBytes } from "../utils/bytes.js";
import { anObject, anything, aString, matching } from "../utils/options.js";

type Repeatable = Record<string, string | readonly string[] | undefined>;

/** A request as a client would write it. */
export interface RequestInit {
  /** Default GET, or POST if there is a body. */
  method?: string;
  /** As in a URL: escapes stay, other characters that need one get one, and a query may follow. Default `/`. */
  path?: string;
  /** Values that are not yet encoded, or a query string that is. */
  query?: Repeatable | URLSearchParams | string;
  headers?: Repeatable;
  cookies?: Record<string, string>;
  /** Text and bytes go as they are. `URLSearchParams` goes as a form and other data as JSON, with a `Content-Type`. */
  body?: unknown;
  /** The client's address. Default `203.0.113.7`. */
  ip?: string;
}

/** The rules for a `RequestInit`. */
export const requestRules = {
  method: aString,
  path: /* @__PURE__ */ matching(/^\//, "a string that starts with /"),
  query: anything,
  headers: anObject,
  cookies: anObject,
  body: anything,
  ip: { accepts: (value: unknown) => typeof value === "string" && isIP(value) !== 0, expected: "an IP address" },
};

/** A request as it reaches AWS. */
export interface WireRequest {
  method: string;
  path: string;
  queryString: string;
  headers: [name: string, value: string][];
  body: Buffer;
  ip: string;
}

const pairsOf = (map: Repeatable = {}) =>
  Object.entries(map).flatMap(([name, values]) =>
    [values ?? []].flat().map((value): [string, string] => [name, value]),
  );

const encodePair = ([name, value]: [string, string]) => `${encodeURIComponent(name)}=${encodeURIComponent(value)}`;

function encodeBody(body: unknown): [bytes: Buffer, type?: string] {
  if (body === undefined || typeof body === "string") return [Buffer.from(body ?? "")];
  if (body instanceof URLSearchParams) return [Buffer.from(`${body}`), "application/x-www-form-urlencoded"];
  if (String(Object(body)[Symbol.toStringTag]) === "FormData")
    throw new TypeError("httpEvent: send a FormData with testClient");
  const bytes = asBytes(body);
  return bytes ? [bytes] : [Buffer.from(JSON.stringify(body)), "application/json"];
}

/** Encodes a request as a client would. */
export function toWire(init: RequestInit): WireRequest {
  const { method, path = "/", query = {}, headers, cookies = {}, body, ip = "203.0.113.7" } = init;
  const [pathname = "", ...inlineQuery] = path.replace(/[^!-~]+|["#<>`{}]/g, encodeURIComponent).split("?");
  const queries =
    typeof query === "string"
      ? [query.replace(/^\?/, "")]
      : (query instanceof URLSearchParams ? [...query] : pairsOf(query)).map(encodePair);
  const [bytes, type] = encodeBody(body);
  const lines = pairsOf(headers);
  const addUnlessGiven = (name: string, value: string | undefined) => {
    if (value && !lines.some(([given]) => given.toLowerCase() === name.toLowerCase())) lines.push([name, value]);
  };
  addUnlessGiven("Content-Type", type);
  addUnlessGiven("Content-Length", bytes.length ? `${bytes.length}` : undefined);
  const cookie = pairsOf(cookies).map(([name, value]) => `${name}=${encodeURIComponent(value)}`);
  if (cookie.length) lines.push(["Cookie", cookie.join("; ")]);
  return {
    method: method?.toUpperCase() ?? (body === undefined ? "GET" : "POST"),
    path: pathname,
    queryString: [inlineQuery.join("?"), ...queries].filter(Boolean).join("&"),
    headers: lines,
    body: bytes,
    ip,
  };
}

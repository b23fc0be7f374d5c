import type { ResponseHead } from "../response/headers.js";

/** The AWS front door that a request came through. */
export type HttpSource =
  "rest" | "http-api-v1" | "http-api-v2" | "function-url" | "alb" | "alb-multi" | "lattice-v1" | "lattice-v2";

/** What a function behind `http()` returns. It has only the keys that the caller's source accepts. */
export interface HttpResult {
  statusCode: number;
  headers?: Record<string, string>;
  multiValueHeaders?: Record<string, string[]>;
  cookies?: string[];
  body: string;
  isBase64Encoded: boolean;
}

/** Headers or a query, as any source spells them. */
export type ValueMap = Record<string, string | string[] | undefined> | null | undefined;

/** The parts of an event that cost nothing to find. */
export interface Incoming {
  source: HttpSource;
  method: string;
  /** Without stage or query. */
  path: string;
  /** Whether the source has already percent-decoded the path and its parameters. */
  decoded: boolean;
  body: string | null | undefined;
  base64: boolean | undefined;
}

/** How one family of sources spells requests and responses. The costly parts are read only on demand. */
export interface Dialect<Event = never> {
  read(event: Event): Incoming;
  headers(event: Event): Record<string, string>;
  /** One header by its lower-case name, or `null` if that takes reading them all. */
  header?(event: Event, name: string): string | undefined | null;
  query(event: Event): URLSearchParams;
  /** The peer's address. Without it, the address is the last in `X-Forwarded-For`. */
  ip?(event: Event): string | undefined;
  /** Puts headers and cookies where this source looks for them. */
  writeHead(result: HttpResult, head: ResponseHead, source: HttpSource): void;
  /** The most bytes of JSON that a result may take, if that is less than Lambda allows. */
  maxResultBytes?: number;
}

/** By lower-case name. Repeats are joined as payload 2.0 joins them, so that every source reads the same. */
export function lowerCaseHeaders(map: ValueMap): Record<string, string> {
  const headers: Record<string, string> = Object.create(null);
  for (const anyCase in map) {
    const value = map[anyCase];
    if (value === undefined || value === null) continue;
    const name = anyCase.toLowerCase();
    const separator = name === "cookie" ? "; " : ",";
    const text = Array.isArray(value) ? value.join(separator) : `${value}`;
    headers[name] = name in headers ? headers[name] + separator + text : text;
  }
  return headers;
}

/** A pair for each value in the map. */
export const pairsOf = (map: ValueMap): [string, string][] =>
  Object.entries(map ?? {}).flatMap(([name, values]) =>
    [values ?? []].flat().map((value): [string, string] => [name, value]),
  );

/** The path without a named stage in front. */
export const withoutStage = (path: string, stage: string | undefined): string =>
  stage && stage !== "$default" && `${path}/`.startsWith(`/${stage}/`) ? path.slice(stage.length + 1) || "/" : path;

/** For sources with room for one `Set-Cookie`. Joining several with commas would corrupt them all. */
export function withOneCookie({ headers, cookies }: ResponseHead, source: HttpSource): Record<string, string> {
  if (cookies.length > 1) console.warn(`${source} takes one cookie: sent the last of ${cookies.length}`);
  return cookies.length ? { ...headers, "set-cookie": cookies.at(-1) as string } : headers;
}

import type { ResponseHead } from "../response/headers.js";

/** The AWS service that a request came through. */
export type HttpSource =
  "rest" | "http-api-v1" | "http-api-v2" | "function-url" | "alb" | "alb-multi" | "lattice-v1" | "lattice-v2";

/** What a function behind `http()` returns. It has only the keys that the caller's source accepts. */
export type HttpResult = {
  statusCode: number;
  headers?: Record<string, string>;
  multiValueHeaders?: Record<string, string[]>;
  cookies?: string[];
  body: string;
  isBase64Encoded: boolean;
};

/** Headers or a query, as any source spells them. */
export type ValueMap = Record<string, string | string[] | undefined> | null | undefined;

/** The parts of an event that cost nothing to find. */
export interface Incoming {
  source: HttpSource;
  method: string;
  /** Without stage or query. */
  path: string;
  /** Whether the source has already percent-decoded the path. */
  isPathDecoded: boolean;
  areParametersDecoded: boolean;
  body: string | null | undefined;
  isBase64: boolean | undefined;
}

/** How one family of sources spells requests and responses. The costly parts are read only on demand. */
export interface Dialect<Event = never> {
  read(event: Event): Incoming;
  headers(event: Event): Record<string, string>;
  /** One header by its lower-case name. */
  header(event: Event, name: string): string | undefined;
  /** As it was sent, or as decoded pairs if the source has kept no more. */
  query(event: Event): string | [string, string][];
  /** The peer's address. Without it, the address is the last in `X-Forwarded-For`. */
  ip?(event: Event): string | undefined;
  /** Puts headers and cookies where this source looks for them. */
  writeHead(result: HttpResult, head: ResponseHead, source: HttpSource): void;
  /** The most bytes of JSON that a result may take, if that is less than Lambda allows. */
  maxResultBytes?: number;
}

/** Adds a header's value to its earlier ones, as payload 2.0 joins them, so that every source reads the same. */
export function joinHeader(name: string, earlier: string | undefined, value: string | string[]): string {
  const separator = name === "cookie" ? "; " : ",";
  const text = Array.isArray(value) ? value.join(separator) : `${value}`;
  return earlier === undefined ? text : earlier + separator + text;
}

/** All of a map's headers, by lower-case name. */
export function lowerCaseHeaders(map: ValueMap): Record<string, string> {
  const headers: Record<string, string> = Object.create(null);
  for (const anyCase in map) {
    const value = map[anyCase];
    const name = anyCase.toLowerCase();
    if (value !== undefined && value !== null) headers[name] = joinHeader(name, headers[name], value);
  }
  return headers;
}

/** One of a map's headers, by its lower-case name. */
export function findHeader(map: ValueMap, name: string): string | undefined {
  let found: string | undefined;
  for (const anyCase in map) {
    if (anyCase.length !== name.length || anyCase.toLowerCase() !== name) continue;
    const value = map[anyCase];
    if (value !== undefined && value !== null) found = joinHeader(name, found, value);
  }
  return found;
}

/** serverless-offline decodes what its router, hapi, decodes: the parameters, and not the path. */
export const isServerlessOffline = (domainName: string | undefined): boolean =>
  domainName === "offlineContext_domainName";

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

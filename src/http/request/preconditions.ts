import { splitCoding } from "../response/coded-etag.js";
import type { HttpRequest } from "./request.js";

/** What is known of a resource's current version. With neither member, it does not exist. */
export interface Validators {
  etag: string | undefined;
  modifiedMs: number | undefined;
}

/** Reads any of HTTP's three date formats. `Date.parse` alone would find a date in almost anything. */
export function parseHttpDate(text = ""): number | undefined {
  const isDate = /^[a-z]{3,9},? [\w -]{5,11} \d\d:\d\d:\d\d (GMT|\d{4})$/i.test(text);
  const time = isDate ? Date.parse(text.replace(/\d$/, "$& GMT")) : Number.NaN;
  return Number.isNaN(time) ? undefined : time;
}

const opaque = (tag: string) => splitCoding(tag.replace(/^W\//, ""))[0];

/** The entry of an `If-Match` or `If-None-Match` list that matches. */
function findMatch(list: string, { etag, modifiedMs }: Validators, strong: boolean): string | undefined {
  if (list.trim() === "*") return etag !== undefined || modifiedMs !== undefined ? "*" : undefined;
  if (etag === undefined || (strong && etag.startsWith("W/"))) return undefined;
  return list.match(/(W\/)?"[^"]*"/g)?.find((tag) => opaque(tag) === opaque(etag) && !(strong && tag.startsWith("W/")));
}

/** Whether a request only reads. */
export const isRead = ({ method }: HttpRequest): boolean => method === "GET" || method === "HEAD";

/** Evaluates a request's preconditions in the order of RFC 9110, 13.2.2. It gives nothing if the request should go on. */
export function evaluate(
  request: HttpRequest,
  current: Validators,
): { status: 304 | 412; matched?: string } | undefined {
  const { "if-match": ifMatch, "if-none-match": ifNoneMatch } = request.headers;
  const modifiedSince = (header: string) => {
    const since = parseHttpDate(request.headers[header]);
    if (since === undefined || current.modifiedMs === undefined) return undefined;
    return Math.floor(current.modifiedMs / 1000) * 1000 > since;
  };

  if (ifMatch === undefined ? modifiedSince("if-unmodified-since") : !findMatch(ifMatch, current, true))
    return { status: 412 };
  if (ifNoneMatch === undefined)
    return isRead(request) && modifiedSince("if-modified-since") === false ? { status: 304 } : undefined;
  const matched = findMatch(ifNoneMatch, current, false);
  return matched ? { status: isRead(request) ? 304 : 412, matched } : undefined;
}

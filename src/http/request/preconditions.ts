import { parseHttpDate } from "../http-date.js";
import { isTagOfDate, splitCoding } from "../response/coded-etag.js";
import type { HttpRequest } from "./request.js";

/** What is known of a resource's current version. With neither member, it does not exist. */
export interface Validators {
  etag: string | undefined;
  modifiedMs: number | undefined;
}

/** Why a request does not go on, and the tag of the client's that matched. */
export interface Unmet {
  status: 304 | 412;
  matched?: string;
}

const isWeak = (tag: string) => tag.startsWith("W/");

const opaque = (tag: string) => splitCoding(tag.replace(/^W\//, ""))[0];

/** The entry of an `If-Match` or `If-None-Match` list that matches. */
function findMatch(list: string, { etag, modifiedMs }: Validators, comparison: "strong" | "weak"): string | undefined {
  if (list.trim() === "*") return etag !== undefined || modifiedMs !== undefined ? "*" : undefined;
  return list.match(/(W\/)?"[^"]*"/g)?.find((tag) => {
    if (comparison === "strong" && (isWeak(tag) || isWeak(etag ?? ""))) return false;
    return etag === undefined ? isTagOfDate(opaque(tag), modifiedMs) : opaque(tag) === opaque(etag);
  });
}

/** Whether the resource has changed since a header's date, if both dates are known. */
function isModifiedSince(header: string | undefined, { modifiedMs }: Validators): boolean | undefined {
  const since = parseHttpDate(header);
  if (since === undefined || modifiedMs === undefined) return undefined;
  return Math.floor(modifiedMs / 1000) * 1000 > since;
}

/** Whether a request only reads. */
export const isRead = ({ method }: HttpRequest): boolean => method === "GET" || method === "HEAD";

/** Evaluates a request's preconditions in the order of RFC 9110, 13.2.2. It gives nothing if the request should go on. */
export function evaluate(request: HttpRequest, current: Validators): Unmet | undefined {
  const ifMatch = request.header("if-match");
  if (ifMatch !== undefined) {
    if (!findMatch(ifMatch, current, "strong")) return { status: 412 };
  } else if (isModifiedSince(request.header("if-unmodified-since"), current)) {
    return { status: 412 };
  }

  const ifNoneMatch = request.header("if-none-match");
  if (ifNoneMatch !== undefined) {
    const matched = findMatch(ifNoneMatch, current, "weak");
    return matched ? { status: isRead(request) ? 304 : 412, matched } : undefined;
  }
  const isUnchanged = isModifiedSince(request.header("if-modified-since"), current) === false;
  return isRead(request) && isUnchanged ? { status: 304 } : undefined;
}

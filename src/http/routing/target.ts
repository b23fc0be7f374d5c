import { slot } from "../../engine/chain/slot.js";
import { refuseRequest } from "../http-error.js";
import type { HttpRequest } from "../request/request.js";

/** What a request is routed by. The router and `mapped` match on the same one, so they cannot disagree. */
export interface Target {
  method: string;
  /** Without the base path. */
  segments: readonly string[];
  /** The segments of the router's base path. */
  base: readonly string[];
  /** The pattern of the route that was picked. */
  route?: string;
}

/** What the router matched on, if there is a router. */
export const targetSlot = /* @__PURE__ */ slot<Target>("target");

const hasDotSegment = (segment: string) => segment.includes(".") && /(^|[/\\])\.\.?([/\\]|$)/.test(segment);

/** A request's target, without the base path if it starts with that. Throws a 400 for a bad escape or a dot segment. */
export function targetOf({ method, segments }: HttpRequest, base: readonly string[] = []): Target {
  // Resolving dots would route a path that the gateway never authorised, and passing them on invites traversal.
  if (segments.some(hasDotSegment)) throw refuseRequest(400, "The path has a . or .. segment");
  const isBased = base.length > 0 && base.every((literal, index) => literal === segments[index]);
  return { method, segments: isBased ? segments.slice(base.length) : segments, base };
}

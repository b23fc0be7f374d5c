import { internalsOf } from "../../engine/chain/internals.js";
import type { Invocation } from "../../engine/chain/invocation.js";
import { dialectOf } from "../sources/detect.js";
import { EventRequest } from "./request.js";

declare module "../../engine/chain/internals.js" {
  interface Internals {
    /** The request that was last read from the invocation's event. */
    request?: EventRequest | undefined;
  }
}

/** The request in an event, if it is an HTTP request. */
export function readRequest(event: unknown): EventRequest | undefined {
  const dialect = dialectOf(event);
  return dialect && new EventRequest(event, dialect);
}

/** The request in an invocation's event, if it is one. It is read once, and again only if a hook changes the event. */
export function requestOf(invocation: Invocation): EventRequest | undefined {
  const internals = internalsOf(invocation);
  if (!internals.request?.isOf(invocation.event)) internals.request = readRequest(invocation.event);
  return internals.request;
}

/** `requestOf`, which also catches up with hooks that have changed the event in place since it was read. */
export function currentRequestOf(invocation: Invocation): EventRequest | undefined {
  const earlier = internalsOf(invocation).request;
  const request = requestOf(invocation);
  if (request === earlier) request?.refresh();
  return request;
}

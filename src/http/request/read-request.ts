import type { Invocation } from "../../engine/chain/invocation.js";
import { slot } from "../../engine/chain/slot.js";
import { dialectOf } from "../sources/detect.js";
import { EventRequest } from "./request.js";

/** The request that was last read from the invocation's event. */
export const requestSlot = /* @__PURE__ */ slot<EventRequest>("request");

/** The request in an event, if it is an HTTP request. */
export function readRequest(event: unknown): EventRequest | undefined {
  const dialect = dialectOf(event);
  return dialect && new EventRequest(event, dialect);
}

/** The request in an invocation's event, if it is one. It is read once, and again only if a hook changes the event. */
export function requestOf(invocation: Invocation): EventRequest | undefined {
  const earlier = requestSlot.get(invocation);
  if (earlier?.isOf(invocation.event)) return earlier;
  const request = readRequest(invocation.event);
  requestSlot.set(invocation, request);
  return request;
}

/** `requestOf`, which also catches up with hooks that have changed the event in place since it was read. */
export function currentRequestOf(invocation: Invocation): EventRequest | undefined {
  const earlier = requestSlot.get(invocation);
  const request = requestOf(invocation);
  if (request === earlier) request?.refresh();
  return request;
}

import { internalsOf } from "../engine/chain/internals.js";
import type { Invocation } from "../engine/chain/invocation.js";
import { contextIdsOf } from "../engine/chain/lambda-context.js";
import { slot } from "../engine/chain/slot.js";
import { recordIdSlot } from "../engine/outcome/verdict.js";
import type { Origin } from "./origin.js";
import { parseTraceparent, parseXRay } from "./trace-headers.js";

/** The trace of the span that `tracing` has opened. */
export const traceIdSlot = /* @__PURE__ */ slot<string>("traceId");

/** The ids that every line of an invocation carries. */
export type Ids = Record<"requestId" | "traceId" | "xRayTraceId" | "recordId" | "tenantId", string | undefined> & {
  correlationId: string;
};

/** The header or message attribute that carries the correlation id, unless the user names another. */
export const defaultCorrelationHeader = "x-correlation-id";

/** Anything else could forge a log line or a header. */
const trustedId = /^[\w.:=+/@-]{1,128}$/;

/** The trace of this chain's span, or of one around it. */
function spanTraceIdOf(invocation: Invocation | undefined): string | undefined {
  if (!invocation) return undefined;
  return traceIdSlot.get(invocation) ?? spanTraceIdOf(internalsOf(invocation).outer);
}

/** Gives the ids as they stand, since a span may open later. It lets go of the invocation when that has ended. */
export function currentIds(invocation: Invocation, ids: Ids): () => Ids {
  const { presence = invocation } = internalsOf(invocation);
  return () => ({ ...ids, traceId: spanTraceIdOf(presence) ?? ids.traceId });
}

/** Reads an invocation's ids from its context, and from its headers or message attributes. */
export function idsOf(invocation: Invocation, { attribute, record, eventId }: Origin, correlationHeader: string): Ids {
  const { awsRequestId: requestId, xRayTraceId = process.env._X_AMZN_TRACE_ID, tenantId } = contextIdsOf(invocation);
  const xRay = parseXRay(attribute("x-amzn-trace-id")) ?? parseXRay(xRayTraceId);
  const traceId = traceIdSlot.get(invocation) ?? (parseTraceparent(attribute("traceparent")) ?? xRay)?.traceId;
  const given = [attribute(correlationHeader), attribute("correlationid")].find((id) => id && trustedId.test(id));
  const correlationId = given ?? traceId ?? requestId ?? process.getBuiltinModule("node:crypto").randomUUID();
  const recordId = record?.id ?? eventId ?? recordIdSlot.get(invocation);
  return { requestId, correlationId, traceId, xRayTraceId: xRay?.root, recordId, tenantId };
}

// The one place that says what kind of event an invocation has, and how that invocation has ended.

import { isError } from "../chain/errors.js";
import { internalsOf } from "../chain/internals.js";
import type { Invocation } from "../chain/invocation.js";
import type { Link } from "../chain/plan.js";
import { slot } from "../chain/slot.js";
import { hasClientLeft, isDisconnection } from "./disconnection.js";
import { httpShapeOf } from "./http-shape.js";
import { statusIn } from "./status.js";

/** Each kind of event has its own way to fail, beside a throw. */
export type EventKind = "request" | "record" | "other";

/** Set when the chain starts, since a hook may replace the event. */
export const kindSlot = /* @__PURE__ */ slot<EventKind>("kind");

/** Set by `eachRecord` on a record's chain: whether an event has the shape of a record. */
export const recordTestSlot = /* @__PURE__ */ slot<(event: unknown) => boolean>("isRecord");

/** What remains of a record's event after its end. */
export const recordIdSlot = /* @__PURE__ */ slot<string>("recordId");

/** The status of a stream, once that has been sent. It stands even if the stream then breaks off. */
export const sentStatusSlot = /* @__PURE__ */ slot<number>("sentStatus");

/** The place of `http()` in the list, once that has entered. It answers every error, even one that is thrown on the way out. */
export const enteredHttpSlot = /* @__PURE__ */ slot<Link>("errorBoundary");

/** The kind of a new chain's event. A record is one only inside `eachRecord`, which is what retries it. */
export function kindOfEvent(event: unknown, outer: Invocation | undefined): EventKind {
  if (httpShapeOf(event)) return "request";
  return outer && kindOf(outer) === "record" && (event === outer.event || isRecordOf(outer, event))
    ? "record"
    : "other";
}

function isRecordOf(invocation: Invocation, event: unknown): boolean {
  const { outer } = internalsOf(invocation);
  const isRecord = recordTestSlot.get(invocation);
  return isRecord ? isRecord(event) : outer !== undefined && isRecordOf(outer, event);
}

/** The kind of an invocation's event. */
export const kindOf = (invocation: Invocation): EventKind =>
  kindSlot.get(invocation) ?? kindOfEvent(invocation.event, undefined);

/** Whether a chain is the one that `eachRecord` has started for a record, as opposed to one inside that. */
export const isRecordsOwnChain = (kind: EventKind, outer: Invocation | undefined): boolean =>
  kind === "record" && !(outer && kindOf(outer) === "record");

/** The response as it stands. Unlike `invocation.response`, it is never a copy. */
export const answerOf = (invocation: Invocation): unknown => {
  const { response } = internalsOf(invocation);
  return response ? response.accepted : invocation.response;
};

/** The status of an answer to this invocation. Only an HTTP request's has one: anywhere else a `statusCode` is data. */
export const statusFor = (invocation: Invocation, answer: unknown): number | undefined =>
  kindOf(invocation) === "request" ? statusIn(answer) : undefined;

/** Whether an answer to this invocation is a failure. */
export function isFailure(invocation: Invocation, answer: unknown): boolean {
  if (kindOf(invocation) === "other") return isError(answer) && invocation.stoppedBy !== undefined;
  return isError(answer) || (statusFor(invocation, answer) ?? 0) >= 400;
}

/** Goes by name, so that it holds when a process has loaded both the ES module and the CommonJS build. */
export const isDeadline = (error: Error | undefined): boolean => error?.name === "DeadlineError";

/** How an invocation has ended. */
export interface Verdict {
  outcome: "handled" | "short-circuited" | "resolved" | "failed" | "timed-out" | "disconnected";
  status: number | undefined;
  /** Whether the handler has done its work, nothing has thrown, and the caller hears of that. */
  isSuccess: boolean;
  /** Whether somebody should look into it. A 4xx is the client's fault, and so is leaving. */
  isOurFault: boolean;
}

function outcomeOf(invocation: Invocation, leaving: Error | undefined): Verdict["outcome"] {
  const { error, stoppedBy } = invocation;
  const hasLeft = hasClientLeft(invocation);
  if (error ? isDisconnection(error, hasLeft) : hasLeft) return "disconnected";
  if (isDeadline(error)) return "timed-out";
  if (error) return leaving ? "failed" : "resolved";
  return stoppedBy === undefined ? "handled" : "short-circuited";
}

/** The verdict on an invocation that has its answer. `leaving` is the error that leaves the function in place of one. */
export function verdictOf(invocation: Invocation, leaving = internalsOf(invocation).error): Verdict {
  const answer = answerOf(invocation);
  const outcome = outcomeOf(invocation, leaving);
  // The 500 that is made for a client who has left is never sent.
  const isSendable = !(outcome === "disconnected" && invocation.error);
  const status = sentStatusSlot.get(invocation) ?? (isSendable ? statusFor(invocation, answer) : undefined);
  const isBroken = outcome === "failed" || outcome === "timed-out" || (status ?? 0) >= 500;
  return {
    outcome,
    status,
    isSuccess: !invocation.error && invocation.stoppedBy === undefined && !isFailure(invocation, answer),
    isOurFault: isBroken && outcome !== "disconnected",
  };
}

import type { Context } from "aws-lambda";
import { marginFor } from "../chain/deadline.js";

/** A batch's two cut-offs, each as the time that is then left before Lambda's timeout. */
export interface Schedule {
  /** No more records start, and those in flight get a `DeadlineError`. */
  deadlineAtMs: number;
  /** The report is sent, whatever cleanup is still pending. */
  reportAtMs: number;
}

/**
 * Plans a batch so that its report comes before the deadline of a chain around it, which would otherwise fail the
 * whole batch. A default margin is kept free even if we were not told of such a chain: it may not pass itself on.
 */
export function schedule(
  context: Context,
  wantedMs: number | false | undefined,
  outerMarginMs = 0,
): Schedule | undefined {
  const ownMs = marginFor(context, wantedMs);
  if (ownMs === undefined) return undefined;
  const reservedMs = Math.max(outerMarginMs, marginFor(context) ?? 0, 0);
  // Never so small that our timers and the outer chain's could fire together.
  const marginMs = Math.max(Math.min(ownMs, (context.getRemainingTimeInMillis() - reservedMs) / 4), 8);
  // The last quarter of the margin is for the outer chain's postHandle hooks.
  return { deadlineAtMs: reservedMs + marginMs, reportAtMs: reservedMs + marginMs / 4 };
}

import type { Context } from "aws-lambda";
import { defaultMarginMs, marginWithin } from "../chain/deadline.js";

/** The time until a batch's two cut-offs. Each is `Infinity` if there is no deadline. */
export interface Schedule {
  /** Until no more records start, and those in flight get a `DeadlineError`. */
  untilDeadline(): number;
  /** Until the report must be on its way, whatever cleanup is still pending. */
  untilReport(): number;
}

/**
 * Plans a batch so that its report comes before the deadline of a chain around it, which would otherwise fail the
 * whole batch. That chain's margin is kept free even if we were not told of one: it may not have passed itself on.
 */
export function schedule(
  context: Context | undefined,
  wanted: number | false = defaultMarginMs,
  outerMarginMs = 0,
): Schedule {
  const remaining = () => context?.getRemainingTimeInMillis?.() ?? Number.POSITIVE_INFINITY;
  const atStart = remaining();
  if (wanted === false || !(atStart < 2 ** 31)) {
    return { untilDeadline: () => Number.POSITIVE_INFINITY, untilReport: () => Number.POSITIVE_INFINITY };
  }
  const reserved = Math.max(outerMarginMs, marginWithin(atStart, defaultMarginMs), 0);
  const margin = Math.max(marginWithin(atStart - reserved, wanted), 8);
  return {
    untilDeadline: () => remaining() - reserved - margin,
    // The last quarter of the margin is for the outer chain's postHandle hooks.
    untilReport: () => remaining() - reserved - margin / 4,
  };
}

import type { Context } from "aws-lambda";
import { ignore } from "../chain/awaitable.js";
import { Chain } from "../chain/chain.js";
import { Deadline, defaultMarginMs } from "../chain/deadline.js";
import { dispatch } from "../chain/dispatch.js";
import { isDeadline } from "../chain/errors.js";
import { internalsOf } from "../chain/internals.js";
import type { Invocation } from "../chain/invocation.js";
import { takeColdStart } from "../chain/live-invocation.js";
import type { Plan } from "../chain/plan.js";
import { logError } from "../chain/print-error.js";
import { identifyRecord } from "../support/records.js";
import type { Batch, Item } from "./lanes.js";

/** Runs a batch's lanes, `concurrency` at a time, and marks the records that finish. It returns in time to report. */
export async function runBatch(
  { lanes }: Batch,
  plan: Plan,
  concurrency: number,
  context: Context,
  outer: Invocation | undefined,
): Promise<void> {
  const coldStart = outer?.coldStart ?? takeColdStart();
  // A timeout around the batch would fail all of it, so a margin is kept free even for a wrapper that we cannot see.
  const deadline = Deadline.start(context, plan.options, outer && internalsOf(outer).deadline, defaultMarginMs);
  const waiting = lanes.values();

  function reportFailure({ record }: Item, chain: Chain): void {
    // The record's own requestLog has the error in its closing line.
    if (chain.logError) return;
    const { invocation } = chain;
    logError(outer ?? invocation, `Record ${identifyRecord(record)?.id} failed:`, invocation.error);
  }

  async function work(): Promise<void> {
    for (const lane of waiting) {
      for (const item of lane) {
        if (deadline?.hasPassed()) return;
        const chain = new Chain(plan, item.record, context, deadline, coldStart);
        try {
          await dispatch(chain);
          // An interceptor may resolve an error to drop a record, but one that was cut off has not been dealt with.
          item.finished = !isDeadline(chain.invocation.error);
        } catch {
          item.finished = false;
        }
        if (item.finished) continue;
        reportFailure(item, chain);
        break;
      }
    }
  }

  // The batch listens too, so that the deadline outlasts each record.
  const listener = { onDeadline: ignore };
  deadline?.addListener(listener);
  await Promise.all(lanes.slice(0, concurrency).map(work));
  deadline?.removeListener(listener);
}

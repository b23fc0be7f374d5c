import { Chain } from "../chain/chain.js";
import { isDeadline } from "../chain/errors.js";
import { LiveInvocation } from "../chain/invocation.js";
import type { Plan } from "../chain/plan.js";
import { identifyRecord } from "../support/records.js";
import { reportFault, requestLogOf } from "../support/report.js";
import { within } from "../support/within.js";
import type { Batch } from "./lanes.js";
import { schedule } from "./schedule.js";

/** Runs a batch's lanes, `concurrency` at a time, and marks the records that finish. It returns in time to report. */
export async function runBatch(
  { lanes }: Batch,
  plan: Plan,
  concurrency: number,
  outer: LiveInvocation,
): Promise<void> {
  const { context, coldStart } = outer;
  const cutOffs = schedule(context, plan.deadlineMarginMs, outer.marginMs);
  const waiting = lanes.values();
  let timeIsUp = false;

  function logFailure(record: LiveInvocation, error: unknown): void {
    reportFault(requestLogOf(record) ? record : outer, `Record ${identifyRecord(record.event)?.id} failed:`, error);
    // A timer can fire a moment before the clock says that it is due.
    timeIsUp ||= record.signal.aborted;
  }

  async function work(): Promise<void> {
    for (const lane of waiting) {
      for (const item of lane) {
        if (timeIsUp || (cutOffs && context.getRemainingTimeInMillis() <= cutOffs.deadlineAtMs)) return;
        const record = new LiveInvocation(item.record, context, plan.handler, coldStart);
        try {
          await new Chain(plan, record, cutOffs?.deadlineAtMs).dispatch();
          // An interceptor may resolve an error to drop a record, but one that was cut off has not been dealt with.
          if (isDeadline(record.error)) throw record.error;
          item.finished = true;
        } catch (thrown) {
          logFailure(record, record.error ?? thrown);
          break;
        }
      }
    }
  }

  const workers = Promise.all(lanes.slice(0, concurrency).map(work));
  await (cutOffs ? within(context.getRemainingTimeInMillis() - cutOffs.reportAtMs, workers) : workers);
  timeIsUp = true;
}

import { Chain } from "../chain/chain.js";
import { Deadline } from "../chain/deadline.js";
import { isDeadline } from "../chain/errors.js";
import { LiveInvocation } from "../chain/invocation.js";
import type { Plan } from "../support/make-plan.js";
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
  /** Each worker's latest record. One timer serves them all. */
  const deadlines: Deadline[] = [];
  let timeIsUp = false;

  async function work(_: unknown, worker: number): Promise<void> {
    for (const lane of waiting) {
      for (const item of lane) {
        // Records that never wait for I/O would keep the timer from firing, so the clock is read too.
        if (timeIsUp || (cutOffs && context.getRemainingTimeInMillis() <= cutOffs.deadlineAtMs)) return;
        const record = new LiveInvocation(item.record, context, plan.handler, coldStart);
        deadlines[worker] = new Deadline(record, !!cutOffs);
        try {
          await new Chain(plan, record, deadlines[worker]).dispatch();
          // An interceptor may resolve an error to drop a record, but one that was cut off has not been dealt with.
          if (isDeadline(record.error)) throw record.error;
          item.finished = true;
        } catch (thrown) {
          const message = `Record ${identifyRecord(item.record)?.id} failed:`;
          reportFault(requestLogOf(record) ? record : outer, message, record.error ?? thrown);
          break;
        }
      }
    }
  }

  const workers = Promise.all(lanes.slice(0, concurrency).map(work));
  const finishedBy = (leftMs: number) => within(context.getRemainingTimeInMillis() - leftMs, workers);
  if (!cutOffs) {
    await workers;
  } else if (!(await finishedBy(cutOffs.deadlineAtMs))) {
    timeIsUp = true;
    for (const deadline of deadlines) deadline.expire();
    await finishedBy(cutOffs.reportAtMs);
  }
}

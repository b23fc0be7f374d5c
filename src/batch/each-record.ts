import type { Context } from "aws-lambda";
import { Chain } from "../chain/chain.js";
import { Deadline } from "../chain/deadline.js";
import { isDeadline } from "../chain/errors.js";
import type { EventOf, InterceptorList, Ordered, StateOf } from "../chain/inference.js";
import { type Invocation, LiveInvocation } from "../chain/invocation.js";
import { type ChainOptions, makePlan, type Plan } from "../chain/plan.js";
import { aPositiveCount } from "../chain/rules.js";
import { identifyRecord } from "../support/records.js";
import { reportFault, requestLogOf } from "../support/report.js";
import { within } from "../support/within.js";
import { type BatchEvent, type BatchResponse, readBatch, report } from "./lanes.js";
import { schedule } from "./schedule.js";

/** Options for `eachRecord`, beside those of any chain. */
export interface EachRecordOptions extends ChainOptions {
  /** How many records of a standard queue, FIFO groups or Kafka partitions run at once. Default 10. */
  concurrency?: number | undefined;
}

type RecordOf<Event> = Event extends { Records: (infer Each)[] }
  ? Each
  : Event extends { records: Record<string, (infer Each)[]> }
    ? Each
    : never;

type BatchesOf<Each, Event> = Event extends unknown ? (RecordOf<Event> extends Each ? Event : never) : never;

/** Runs one record's chain, and gives whether the record is finished. */
async function runRecord(plan: Plan, record: LiveInvocation, delayMs: number, batch: Invocation): Promise<boolean> {
  let failure: unknown;
  try {
    await new Chain(plan, record, new Deadline(record, delayMs)).dispatch();
    // An interceptor may resolve an error to drop a record, but one that was cut off has not been looked at.
    if (!isDeadline(record.error)) return true;
    failure = record.error;
  } catch (thrown) {
    failure = record.error ?? thrown;
  }
  reportFault(requestLogOf(record) ? record : batch, `Record ${identifyRecord(record.event)?.id} failed:`, failure);
  return false;
}

/**
 * A Lambda handler that runs one chain for each record, the record being that chain's event. A thrown error fails that
 * record, and a short-circuit acknowledges it. The event source mapping **must** have `ReportBatchItemFailures` on.
 *
 * @example
 * export const handler = eachRecord(
 *   async (record: SQSRecord, context, { state }) => warehouse.ship(state.body),
 *   [requestLog(), recordJson(Order)],
 * );
 */
export function eachRecord<
  const List extends InterceptorList = [],
  Event extends BatchEvent = BatchEvent,
  Each = RecordOf<Event> & EventOf<List>,
>(
  recordHandler: (record: Each, context: Context, invocation: NoInfer<Invocation<Each, StateOf<List>>>) => unknown,
  interceptors?: List & NoInfer<Ordered<List, Each>>,
  options?: EachRecordOptions,
): (
  event: Event & NoInfer<BatchesOf<Each, Event>>,
  context: Context,
) => Promise<NoInfer<BatchResponse<BatchesOf<Each, Event>>>> {
  const plan = makePlan("eachRecord", recordHandler, interceptors ?? [], options, { concurrency: aPositiveCount });
  const concurrency = options?.concurrency ?? 10;

  // Under withInterceptors a third argument comes, but Node.js 24 refuses a handler that declares three.
  return async (event, context, ...[third]: unknown[]) => {
    const batch = readBatch(event);
    const wrapped = typeof (third as LiveInvocation | undefined)?.marginMs === "number";
    const outer = wrapped ? (third as LiveInvocation) : new LiveInvocation(event, context, plan.handler);
    const { untilDeadline, untilReport } = schedule(context, plan.deadlineMarginMs, outer.marginMs);

    const lanes = batch.lanes.values();
    let reported = false;
    const work = async () => {
      for (const lane of lanes) {
        for (const item of lane) {
          const delayMs = untilDeadline();
          if (delayMs <= 0 || reported) return;
          const record = new LiveInvocation(item.record, context, plan.handler, outer.coldStart);
          item.finished = await runRecord(plan, record, delayMs, outer);
          // A timer can fire a moment before the clock says that it is due.
          if (!item.finished && record.signal.aborted) return;
          if (!item.finished) break;
        }
      }
    };

    const workers = Promise.all(Array.from({ length: Math.min(concurrency, batch.lanes.length) }, work));
    const limitMs = untilReport();
    await (Number.isFinite(limitMs) ? within(limitMs, workers) : workers);
    reported = true;
    return report(batch) as never;
  };
}

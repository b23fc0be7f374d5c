import type { Context } from "aws-lambda";
import type {
  ChainEvent,
  EventOf,
  InterceptorList,
  Narrower,
  Ordered,
  StateOf,
  UnlessInline,
} from "../chain/inference.js";
import type { Invocation } from "../chain/invocation.js";
import type { ChainOptions } from "../chain/plan.js";
import { outerInvocationIn } from "../chain/start-chain.js";
import { makePlan } from "../support/make-plan.js";
import { aPositiveCount } from "../support/options.js";
import { type BatchEvent, type BatchResponse, readBatch, report } from "./lanes.js";
import { runBatch } from "./run-batch.js";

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
  Each = Narrower<RecordOf<Event>, EventOf<List>>,
>(
  recordHandler: (record: Each, context: Context, invocation: NoInfer<Invocation<Each, StateOf<List>>>) => unknown,
  interceptors?: (List & NoInfer<Ordered<List, ChainEvent<Each, List>>>) | NoInfer<UnlessInline<List>>,
  options?: EachRecordOptions,
): (
  event: Event & NoInfer<BatchesOf<Each, Event>>,
  context: Context,
) => Promise<NoInfer<BatchResponse<BatchesOf<Each, Event>>>> {
  const plan = makePlan("eachRecord", recordHandler, (interceptors ?? []) as InterceptorList, options, {
    concurrency: aPositiveCount,
  });
  const concurrency = options?.concurrency ?? 10;

  return async (event, context, ...more: unknown[]) => {
    const batch = readBatch(event);
    await runBatch(batch, plan, concurrency, context, outerInvocationIn(more));
    return report(batch) as never;
  };
}

import type { Context } from "aws-lambda";
import { defaultMarginMs } from "../engine/chain/deadline.js";
import { internalsOf } from "../engine/chain/internals.js";
import type { Invocation } from "../engine/chain/invocation.js";
import type { ChainOptions } from "../engine/chain/plan.js";
import { chainsInTransaction } from "../engine/outcome/open-transactions.js";
import type { Ordered } from "../engine/wrapping/list-order.js";
import type {
  ChainEvent,
  EventOf,
  InterceptorList,
  Narrower,
  StateOf,
  UnlessInline,
} from "../engine/wrapping/list-state.js";
import { makePlan } from "../engine/wrapping/plan-from-list.js";
import { givenInvocationIn, surroundingsOf } from "../engine/wrapping/start-chain.js";
import { hasUnreadReports } from "../engine/wrapping/unread-reports.js";
import { withPlans } from "../engine/wrapping/wrapped-handler.js";
import { aBoolean, aPositiveCount } from "../utils/options.js";
import { failureOf, responseFor } from "./batch-response.js";
import type { AnyBatchEvent, BatchEvent, BatchesOf, OtherBatchesOf, RecordOf, ResultFor } from "./batch-types.js";
import { deaggregate } from "./deaggregate.js";
import { readBatch } from "./read-batch.js";
import { runBatch } from "./run-batch.js";

/** Options for `eachRecord`, beside those of any chain. */
export interface EachRecordOptions extends ChainOptions {
  /** How many records of a standard queue, FIFO groups or Kafka partitions run at once. Default 10. */
  concurrency?: number | undefined;
  /** Throws if any record is unfinished, for a mapping without `ReportBatchItemFailures`. All are then retried. */
  failBatch?: boolean | undefined;
  /** Runs a chain for each record inside a Kinesis Producer Library aggregate. */
  deaggregate?: boolean | undefined;
}

/**
 * A Lambda handler that runs one chain for each record, the record being that chain's event. A thrown error fails that
 * record, and a short-circuit acknowledges it. A queue's or stream's mapping **must** have `ReportBatchItemFailures` on,
 * unless you set `failBatch`.
 *
 * @example
 * export const handler = eachRecord(
 *   async (record: SQSRecord, context, { state }) => warehouse.ship(state.body),
 *   [requestLog(), recordJson(Order)],
 * );
 */
export function eachRecord<
  const List extends InterceptorList = [],
  Event extends AnyBatchEvent = BatchEvent,
  Each = Narrower<RecordOf<Event>, EventOf<List>>,
>(
  recordHandler: (record: Each, context: Context, invocation: NoInfer<Invocation<Each, StateOf<List>>>) => unknown,
  interceptors?: (List & NoInfer<Ordered<List, ChainEvent<Each, List>>>) | NoInfer<UnlessInline<List>>,
  options: EachRecordOptions = {},
): (
  event: (Event & NoInfer<BatchesOf<Each, Event>>) | NoInfer<OtherBatchesOf<Each>>,
  context: Context,
) => Promise<NoInfer<ResultFor<BatchesOf<Each, Event> | OtherBatchesOf<Each>>>> {
  const plan = makePlan("eachRecord", recordHandler, (interceptors ?? []) as InterceptorList, options, {
    concurrency: aPositiveCount,
    failBatch: aBoolean,
    deaggregate: aBoolean,
  });
  const { concurrency = 10, failBatch = false, deaggregate: deaggregates } = options;

  const wrapped = async (event: unknown, context: Context, ...more: unknown[]) => {
    const batch = deaggregates ? deaggregate(readBatch(event)) : readBatch(event);
    // A timeout around the batch would fail all of it, so a margin is kept free even for a wrapper that we cannot see.
    const surroundings = surroundingsOf(plan, context, givenInvocationIn(more), defaultMarginMs);
    await runBatch(batch, plan, concurrency, surroundings);

    const failure = failureOf(batch);
    if (failure) {
      // A transaction makes the batch one unit, whatever the code on the way out makes of the report.
      for (const invocation of chainsInTransaction(surroundings.outer)) internalsOf(invocation).mustFailWith = failure;
      if (failBatch || batch.reports === "none" || hasUnreadReports()) throw failure;
    }
    return responseFor(event, batch) as never;
  };
  return withPlans(wrapped, () => [plan]);
}

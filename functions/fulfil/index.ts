import type { SQSHandler } from "aws-lambda";
import { eachRecord, recordJson } from "lambda-interceptors/batch";
import { metrics, requestLog } from "lambda-interceptors/observability";
import * as v from "valibot";
import { updateOrder } from "../shared/orders.js";

const QueuedOrder = v.object({ customerId: v.string(), orderId: v.string() });

/** Marks each queued order as fulfilled. Doing that twice is harmless, so it needs no `idempotent`. */
export const handler: SQSHandler = eachRecord(
  async (_record, _context, { state, signal }) => {
    const found = await updateOrder(state.body, { status: { S: "fulfilled" } }, signal);
    if (!found) throw new Error(`There is no order ${state.body.orderId}`);
    state.metrics.add("OrdersFulfilled");
  },
  [requestLog(), metrics({ namespace: "Shop" }), recordJson(QueuedOrder)],
);

import { createHash, randomUUID } from "node:crypto";
import { type Invocation, withInterceptors } from "lambda-interceptors";
import { cors, type HttpState, http, json, jsonBody } from "lambda-interceptors/http";
import { idempotent } from "lambda-interceptors/idempotency";
import { dynamoDbStore } from "lambda-interceptors/idempotency/dynamodb";
import { metrics, requestLog } from "lambda-interceptors/observability";
import { parameters } from "lambda-interceptors/parameters";
import { ssm } from "lambda-interceptors/parameters/ssm";
import * as v from "valibot";
import { dynamo } from "../shared/dynamo.js";
import { login } from "../shared/login.js";
import { type Order, saveOrder } from "../shared/orders.js";
import { setting } from "../shared/setting.js";
import { findQueueUrl, queueOrder } from "./order-queue.js";
import { NewOrder, purchaseCheck } from "./purchase-check.js";

type Purchase = HttpState & { user: { sub: string }; body: unknown };

/** The same for a retry, so that an attempt which saved the order but failed to queue it leaves no second order. */
function orderIdFor({ request, body }: Purchase): string {
  const key = request.headers["idempotency-key"] || randomUUID();
  return createHash("sha256")
    .update(JSON.stringify([key, body]))
    .digest("hex")
    .slice(0, 20);
}

/** Takes an order, stores it and queues it. A repeat with the same `Idempotency-Key` gets the first answer. */
export const handler = withInterceptors(
  async (_event, _context, { state, signal }) => {
    const { user, body, totalCents } = state;
    const order: Order = { customerId: user.sub, orderId: orderIdFor(state), ...body, totalCents, status: "placed" };
    state.log.set({ orderId: order.orderId });
    await saveOrder(order, signal);
    await queueOrder(order, state, signal);
    state.metrics.add("OrdersPlaced");
    return json(order, { status: 201, headers: { location: `/orders/${order.orderId}` } });
  },
  [
    requestLog(),
    metrics({ namespace: "Shop" }),
    http(),
    cors(),
    login,
    jsonBody(NewOrder),
    parameters({
      limitCents: ssm(setting("LIMIT_PARAMETER"), { json: true, schema: v.number() }),
      queueUrl: findQueueUrl,
    }),
    idempotent({
      store: dynamoDbStore({ client: dynamo, table: setting("IDEMPOTENCY_TABLE") }),
      // With the caller in the key, nobody can get another's answer by guessing their key.
      key: ({ state }: Invocation<unknown, Purchase>) => [state.user.sub, state.request.headers["idempotency-key"]],
      fingerprint: ({ state }) => state.body,
      requireKey: false,
    }),
    purchaseCheck,
  ],
);

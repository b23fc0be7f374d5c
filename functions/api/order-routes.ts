import { conditional, HttpError, validate } from "lambda-interceptors/http";
import { multipartBody } from "lambda-interceptors/http/multipart";
import * as v from "valibot";
import { login } from "../shared/login.js";
import { findOrder, listOrders, updateOrder } from "../shared/orders.js";
import type { api } from "./api.js";

const OrderId = v.pipe(v.string(), v.maxLength(100));
const byId = validate({ params: v.object({ id: OrderId }) });

const Paging = v.object({
  limit: v.optional(v.pipe(v.string(), v.transform(Number), v.integer(), v.minValue(1), v.maxValue(100)), "20"),
  after: v.optional(OrderId),
});

const Upload = v.object({ receipt: v.object({ filename: v.string(), bytes: v.instance(Uint8Array) }) });

/** Adds the routes on which customers read their orders and attach receipts. */
export function addOrderRoutes(routes: typeof api): void {
  routes.get("/orders", (_event, _context, { state, signal }) => listOrders(state.user.sub, state.query, signal), [
    login,
    validate({ query: Paging }),
    conditional(),
  ]);

  routes.get(
    "/orders/{id}",
    async (_event, _context, { state, signal }) => {
      const order = await findOrder({ customerId: state.user.sub, orderId: state.params.id }, signal);
      if (!order) throw new HttpError(404, "No such order");
      return order;
    },
    [login, byId, conditional()],
  );

  routes.put(
    "/orders/{id}/receipt",
    async (_event, _context, { state, signal }) => {
      const { filename, bytes } = state.body.receipt;
      const key = { customerId: state.user.sub, orderId: state.params.id };
      const found = await updateOrder(key, { receipt: { S: filename }, receiptBytes: { B: bytes } }, signal);
      if (!found) throw new HttpError(404, "No such order");
      return { filename, size: bytes.length };
    },
    // The receipt is kept in the order's item, which holds 400 KB.
    [login, byId, multipartBody(Upload, { maxPartBytes: 300_000 })],
  );
}

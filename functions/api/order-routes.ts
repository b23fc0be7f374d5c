import { conditional, HttpError, operation, returns, validate } from "lambda-interceptors/http";
import { multipartBody } from "lambda-interceptors/http/multipart";
import { login } from "../shared/login.js";
import { findOrder, listOrders, updateOrder } from "../shared/orders.js";
import type { api } from "./api.js";
import { Order, OrderPath, Page, Paging, Receipt, Upload } from "./schemas.js";

/** Adds the routes on which customers read their orders and attach receipts. */
export function addOrderRoutes(routes: typeof api): void {
  const orders = routes.group("/orders", [login]);
  const oneOrder = orders.group("/{id}", [operation({ errors: [404] }), validate({ params: OrderPath })]);

  orders.route(
    "GET /",
    [operation({ summary: "List your orders" }), validate({ query: Paging }), conditional(), returns(Page)],
    ({ state, signal }) => listOrders(state.user.sub, state.query, signal),
  );

  oneOrder.route(
    "GET /",
    [operation({ summary: "Read an order" }), conditional(), returns(Order)],
    async ({ state, signal }) => {
      const order = await findOrder({ customerId: state.user.sub, orderId: state.params.id }, signal);
      if (!order) throw new HttpError(404, "No such order");
      return order;
    },
  );

  oneOrder.route(
    "PUT /receipt",
    // The receipt is kept in the order's item, which holds 400 KB.
    [operation({ summary: "Attach a receipt" }), multipartBody(Upload, { maxPartBytes: 300_000 }), returns(Receipt)],
    async ({ state, signal }) => {
      const { filename, bytes } = state.body.receipt;
      const key = { customerId: state.user.sub, orderId: state.params.id };
      const found = await updateOrder(key, { receipt: { S: filename }, receiptBytes: { B: bytes } }, signal);
      if (!found) throw new HttpError(404, "No such order");
      return { filename, size: bytes.length };
    },
  );
}

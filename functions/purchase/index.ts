import { withInterceptors } from "lambda-interceptors";
import { loginCheck, purchaseCheck, requestTracing } from "./interceptors.js";

/** Sells one item to a known customer. */
export const handler = withInterceptors(
  async (_event, _context, { state: { customer, item, totalCents } }) => ({
    statusCode: 201,
    body: JSON.stringify({ customerId: customer.id, item, totalCents }),
  }),
  [requestTracing, loginCheck, purchaseCheck],
);

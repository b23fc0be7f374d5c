import { http } from "lambda-interceptors/http";
import { compression } from "lambda-interceptors/http/compression";
import { requestLog } from "lambda-interceptors/observability";
import { withStreamingInterceptors } from "lambda-interceptors/stream";
import { login } from "../shared/login.js";
import { allOrders } from "../shared/orders.js";

async function* asLines(values: AsyncIterable<unknown>) {
  for await (const value of values) yield `${JSON.stringify(value)}\n`;
}

/** Streams all of the caller's orders, one line of JSON each. */
export const handler = withStreamingInterceptors(
  (_event, _context, { state, signal }) => ({
    statusCode: 200,
    headers: { "content-type": "application/x-ndjson" },
    body: asLines(allOrders(state.user.sub, signal)),
  }),
  [requestLog(), http(), compression(), login],
);

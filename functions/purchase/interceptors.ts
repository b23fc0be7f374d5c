import type { APIGatewayProxyEventV2 } from "aws-lambda";
import { defineInterceptor, type Invocation } from "lambda-interceptors";

const customers = new Map([["ada-token", { id: "ada", creditCents: 5000 }]]);
const pricesInCents = new Map([
  ["tea", 450],
  ["teapot", 3200],
]);

const refusal = (statusCode: number, message: string) => ({ statusCode, body: JSON.stringify({ message }) });

/** Logs how each request starts and ends. */
export const requestTracing = defineInterceptor({
  name: "requestTracing",
  preHandle({ provide }) {
    console.log("hook: requestTracing.preHandle");
    return provide({ startedAt: Date.now() });
  },
  postHandle: () => console.log("hook: requestTracing.postHandle"),
  afterCompletion({ state }, error) {
    console.log(
      `hook: requestTracing.afterCompletion (${error?.message ?? "no error"}, ${Date.now() - state.startedAt} ms)`,
    );
  },
});

/** Refuses callers whose token belongs to no customer. */
export const loginCheck = defineInterceptor({
  name: "loginCheck",
  preHandle({ event, provide, respond }: Invocation<APIGatewayProxyEventV2>) {
    console.log("hook: loginCheck.preHandle");
    const customer = customers.get(event.headers.authorization?.replace(/^Bearer /i, "") ?? "");
    return customer ? provide({ customer }) : respond(refusal(401, "Unknown caller"));
  },
});

/** Refuses an unknown item, or one that the customer cannot afford. */
export const purchaseCheck = defineInterceptor({
  name: "purchaseCheck",
  preHandle({
    event,
    state,
    provide,
    respond,
  }: Invocation<APIGatewayProxyEventV2, { customer: { creditCents: number } }>) {
    console.log("hook: purchaseCheck.preHandle");
    const item = String(JSON.parse(event.body ?? "{}").item);
    const totalCents = pricesInCents.get(item);
    if (totalCents === undefined) return respond(refusal(422, "Unknown item"));
    return totalCents > state.customer.creditCents
      ? respond(refusal(402, "Over the limit"))
      : provide({ item, totalCents });
  },
});

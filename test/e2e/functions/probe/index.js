// Takes whichever way out its event asks for.
import { AsyncLocalStorage } from "node:async_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import { withInterceptors } from "lambda-interceptors";
import { metrics, requestLog } from "lambda-interceptors/observability";

const storage = new AsyncLocalStorage();
let running = 0;

const gate = { name: "gate", preHandle: ({ event, respond }) => !event.refuse || respond("refused") };

const resource = {
  scope: ({ event }, proceed) => storage.run(event.n, proceed),
  preHandle: ({ event, provide }) => provide({ n: event.n, running: ++running }),
  async afterCompletion({ state, context }) {
    await sleep(20);
    running--;
    state.log.info("cleaned", { n: storage.getStore(), leftMs: context.getRemainingTimeInMillis() });
  },
};

export const handler = withInterceptors(
  async (event, context, { state, coldStart }) => {
    await sleep(event.ms ?? 0);
    if (event.throws) throw event.throws === "RangeError" ? new RangeError("too far") : event.throws;
    state.metrics.add("N", state.n ?? 0);
    return { n: state.n, stored: storage.getStore(), running: state.running, id: context.awsRequestId, coldStart };
  },
  [requestLog(), metrics({ namespace: "Probe" }), resource, gate],
);

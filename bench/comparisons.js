import { bundle } from "./bundle.js";
import { instantiationsPerRoute } from "./compiler.js";
import { coldSamples, contenders, mapValues, warmSamples } from "./measure.js";
import { batch, hooks, order, routing } from "./workloads.js";

const warm =
  (group, workload, settings, { per = 1, form } = {}) =>
  async () =>
    mapValues(await warmSamples(await contenders(group, workload, settings, form)), (samples) =>
      samples.map((each) => each / per),
    );

const cold = (form) => async () =>
  coldSamples(mapValues(await contenders("http", order, undefined, form), (task) => ({ ...task, mode: "cold" })));

const coreSize = async (name, source) => (await bundle(`core-${name}`, source)).bytes / 1024;

/** Each row of the comparison: its label, and a function that gives each contender's figure, or its samples. */
export const comparisons = {
  "HTTP request, cold (ms)": cold("shipped"),
  "HTTP request, cold, as a plain ES module (ms)": cold("module"),
  "HTTP request, warm (µs)": warm("http", order),
  "HTTP request, warm, as a plain ES module (µs)": warm("http", order, undefined, { form: "module" }),
  "Five interceptors, as a plain ES module (µs)": warm("chain", hooks, { deadline: true }, { form: "module" }),
  "Five interceptors, deadline on (µs)": warm("chain", hooks, { deadline: true }),
  "Five interceptors, deadline on, handler waits (µs)": warm("chain", hooks, { deadline: true, waits: true }),
  "Five interceptors, deadline off (µs)": warm("chain", hooks, { deadline: false }),
  "Router, 10 routes (µs)": warm("router", routing(10), { routes: 10 }),
  "Router, 1,000 routes (µs)": warm("router", routing(1000), { routes: 1000 }),
  "SQS batch of 10 (µs a record)": warm("batch", batch(10), undefined, { per: 10 }),
  "SQS batch of 10,000 (µs a record)": warm("batch", batch(10_000), undefined, { per: 10_000 }),
  "Type instantiations for a route": instantiationsPerRoute,
  "Bundle, core (KiB)": async () => ({
    "lambda-interceptors": await coreSize("ours", 'export { withInterceptors } from "lambda-interceptors";'),
    middy: await coreSize("middy", 'export { default } from "@middy/core";'),
  }),
  "Bundle, HTTP stack (KiB)": async () => mapValues(await contenders("http", order), ({ bytes }) => bytes / 1024),
};

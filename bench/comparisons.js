import { bundle } from "./bundle.js";
import { contenders, mapValues, medians } from "./measure.js";
import { batch, hooks, order, routing } from "./workloads.js";

const timed =
  (mode, group, workload, settings, per = 1) =>
  async () => {
    const tasks = mapValues(await contenders(group, workload, settings), (task) => ({ ...task, mode }));
    return mapValues(medians(tasks), (value) => value / per);
  };

const coreSize = async (name, source) => (await bundle(`core-${name}`, source)).bytes / 1024;

/** Each row of the comparison: its label, and a function that gives each contender's figure. */
export const comparisons = {
  "HTTP request, cold (ms)": timed("cold", "http", order),
  "HTTP request, warm (µs)": timed("warm", "http", order),
  "Five interceptors, deadline on (µs)": timed("warm", "chain", hooks, { deadline: true }),
  "Five interceptors, deadline off (µs)": timed("warm", "chain", hooks, { deadline: false }),
  "Router, 10 routes (µs)": timed("warm", "router", routing(10), { routes: 10 }),
  "Router, 1,000 routes (µs)": timed("warm", "router", routing(1000), { routes: 1000 }),
  "SQS batch of 10 (µs a record)": timed("warm", "batch", batch(10), undefined, 10),
  "SQS batch of 10,000 (µs a record)": timed("warm", "batch", batch(10_000), undefined, 10_000),
  "Bundle, core (KiB)": async () => ({
    "lambda-interceptors": await coreSize("ours", 'export { withInterceptors } from "lambda-interceptors";'),
    middy: await coreSize("middy", 'export { default } from "@middy/core";'),
  }),
  "Bundle, HTTP stack (KiB)": async () => mapValues(await contenders("http", order), ({ bytes }) => bytes / 1024),
};

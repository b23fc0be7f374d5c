// Each section of docs/performance.md that is measured, as a function that gives its Markdown.

import { readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { join } from "node:path";
import { additions, shopFunctions } from "./additions.js";
import { root } from "./bundle.js";
import { contenders, measureOnce, median } from "./measure.js";
import { packaging } from "./packaging.js";
import { parsers } from "./parsers.js";
import { bundleForms, preloading, realColdStart } from "./real-functions.js";
import { chart, labelOf, realTable, table } from "./report.js";
import { servers } from "./servers.js";
import { order } from "./workloads.js";

const peers = {
  Middy: "@middy/core",
  "lambda-api": "lambda-api",
  Powertools: "@aws-lambda-powertools/event-handler",
  "aws-jwt-verify": "aws-jwt-verify",
  Hono: "hono",
  Fastify: "fastify",
  Express: "express",
};

const versionOf = (name) =>
  JSON.parse(readFileSync(join(root, "bench/node_modules", name, "package.json"), "utf8")).version;

export const sections = {
  async real() {
    const results = {
      "A: logs, CORS, JWT and a body": await realColdStart("A"),
      "B: A with idempotency and a write": await realColdStart("B"),
    };
    writeFileSync(join(root, "docs/cold-start.svg"), chart(Object.entries(results)));
    return realTable(results);
  },
  bundling: async () => table(["", "Cold start (ms)"], await bundleForms()),
  packaging: async () =>
    table(["", "Ours (s)", "serverless-esbuild (s)", "Our peak (MB)", "Its peak (MB)"], await packaging()),
  preload: async () => table(["", "Load (ms)", "First request (ms)", "Both (ms)"], await preloading()),
  async servers() {
    const { figures, heap } = await servers();
    const rows = Object.entries(figures)
      .map(([name, values]) => [labelOf(name), values])
      .sort(([, a], [, b]) => median(a[0]) - median(b[0]));
    return `${table(["Server", "First answer (ms)", "Requests a second", "Of Fastify's rate"], Object.fromEntries(rows))}

Our heap in use: ${heap[0].toFixed(0)} KiB after 20,000 requests, and ${heap[1].toFixed(0)} KiB after 200,000 more.`;
  },
  async heap() {
    const task = (await contenders("http", order))["lambda-interceptors"];
    const [early, late] = measureOnce({ ...task, mode: "heap", flags: ["--expose-gc"] }).value;
    return `Heap in use by the HTTP stack: ${early.toFixed(0)} KiB after 100,000 invocations, and ${late.toFixed(0)} KiB after a million more.`;
  },
  parts: async () => table(["Part", "Cold start (ms)", "Bundle (KiB)"], await additions()),
  shop: async () => table(["Shop function", "Load (ms)", "Bundle (KiB)"], await shopFunctions()),
  parsers: async () => table(["Body", "60 KB (ms)", "600 KB (ms)", "6 MB (ms)"], await parsers()),
  machine() {
    const versions = Object.entries(peers).map(([label, name]) => `${label} ${versionOf(name)}`);
    return `Machine: ${cpus()[0].model}, ${availableParallelism()} cores, ${process.platform} ${process.arch}, Node ${process.versions.node}.
Peers: ${versions.join(", ")}.`;
  },
};

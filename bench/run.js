// With no arguments it measures everything and rewrites the figures and the chart in docs/. With a word, it only
// prints the comparisons whose label has that word.
import { readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { join } from "node:path";
import { additions, shopFunctions } from "./additions.js";
import { root } from "./bundle.js";
import { comparisons } from "./comparisons.js";
import { contenders, measureOnce } from "./measure.js";
import { parsers } from "./parsers.js";
import { chart, comparisonTable, table } from "./report.js";
import { order } from "./workloads.js";

const [only] = process.argv.slice(2);
// The check of a batch includes a record that fails, which is logged.
const progress = console.error;
console.error = () => {};

const results = {};
for (const [label, measure] of Object.entries(comparisons).filter(([label]) => label.includes(only ?? ""))) {
  progress(label);
  results[label] = await measure();
}
console.log(comparisonTable(results));

if (!only) {
  progress("Heap, entry points and the shop");
  const versionOf = (name) =>
    JSON.parse(readFileSync(join(root, "bench/node_modules", name, "package.json"), "utf8")).version;
  const peers = {
    Middy: "@middy/core",
    "lambda-api": "lambda-api",
    Powertools: "@aws-lambda-powertools/event-handler",
    Hono: "hono",
  };
  const [early, late] = measureOnce({
    ...(await contenders("http", order))["lambda-interceptors"],
    mode: "heap",
    flags: ["--expose-gc"],
  }).value;
  const rest = [
    `Heap in use by the HTTP stack: ${early.toFixed(0)} KiB after 100,000 invocations, and ${late.toFixed(0)} KiB after a million more.`,
    table(["Part", "Cold start (ms)", "Bundle (KiB)"], await additions()),
    table(["Body", "60 KB (ms)", "600 KB (ms)", "6 MB (ms)"], await parsers()),
    table(["Shop function", "Load (ms)", "Bundle (KiB)"], await shopFunctions()),
    `Machine: ${cpus()[0].model}, ${availableParallelism()} cores, ${process.platform} ${process.arch}, Node ${process.versions.node}.`,
    `Peers: ${Object.entries(peers)
      .map(([label, name]) => `${label} ${versionOf(name)}`)
      .join(", ")}.`,
  ].join("\n\n");
  console.log(`\n${rest}`);

  const page = join(root, "docs/performance.md");
  const figures = `<!-- figures -->\n${comparisonTable(results)}\n\n${rest}\n<!-- /figures -->`;
  writeFileSync(
    page,
    readFileSync(page, "utf8").replace(/<!-- figures -->.*<!-- \/figures -->/s, () => figures),
  );
  writeFileSync(join(root, "docs/cold-start.svg"), chart(results["HTTP request, cold (ms)"]));
}

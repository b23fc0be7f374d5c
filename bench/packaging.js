// How long it takes to package a service, by its number of functions, with our plugin and with serverless-esbuild.
import assert from "node:assert/strict";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { startServerless } from "../scripts/local/serverless-cli.js";
import { root } from "./bundle.js";
import { median } from "./measure.js";

const cwd = join(root, ".build/bench/packaging");

const sourceOf = (name) => `import { DynamoDBClient, GetItemCommand } from "@aws-sdk/client-dynamodb";
import { bearerAuth, http, router } from "lambda-interceptors/http";
const client = new DynamoDBClient({});
export const { handler } = router([http(), bearerAuth({ verify: (id) => ({ id }) })])
  .route("GET /${name}", ({ state }) => client.send(new GetItemCommand({ TableName: "t", Key: { id: { S: state.user.id } } })));`;

const ours = { plugins: ["lambda-interceptors/serverless"] };

/** What our plugin does with no settings. */
const peer = {
  plugins: ["./peer.cjs"],
  package: { individually: true },
  custom: {
    esbuild: {
      minify: true,
      keepNames: true,
      sourcemap: true,
      exclude: [],
      target: "node24",
      mainFields: ["module", "main"],
    },
  },
};

/** The memory of a process and of all that it has started, such as esbuild. It reads Linux's /proc. */
function megabytesOf(pid) {
  try {
    const own = Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1] ?? 0) / 1024;
    const children = readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").split(" ").filter(Boolean);
    return children.reduce((sum, child) => sum + megabytesOf(child), own);
  } catch {
    // It has just ended.
    return 0;
  }
}

async function packageOnce(count, settings) {
  const names = Array.from({ length: count }, (_, index) => `function${index}`);
  rmSync(cwd, { recursive: true, force: true });
  mkdirSync(cwd, { recursive: true });
  for (const name of names) writeFileSync(join(cwd, `${name}.ts`), sourceOf(name));
  // Serverless would not find the benchmark's own packages from here.
  writeFileSync(join(cwd, "peer.cjs"), 'module.exports = require("../../../bench/node_modules/serverless-esbuild");');
  const functions = names.map((name) => [name, { handler: `${name}.handler`, events: [{ httpApi: `GET /${name}` }] }]);
  const provider = { name: "aws", runtime: "nodejs24.x" };
  const service = { service: "bench", provider, functions: Object.fromEntries(functions), ...settings };
  writeFileSync(join(cwd, "serverless.json"), JSON.stringify(service));

  const startedAt = performance.now();
  const { child, printed, ended } = startServerless(["package"], { cwd });
  let megabytes = 0;
  const sampling = setInterval(() => {
    megabytes = Math.max(megabytes, megabytesOf(child.pid));
  }, 100);
  const [code] = await ended;
  const seconds = (performance.now() - startedAt) / 1000;
  clearInterval(sampling);
  assert.equal(code, 0, printed().stdout + printed().stderr);
  assert.equal(readdirSync(join(cwd, ".serverless")).filter((file) => file.endsWith(".zip")).length, count);
  return { seconds, megabytes };
}

/** For 12 and 50 functions: our seconds and the peer's, and then the peak memory of each. */
export async function packaging() {
  const rows = {};
  for (const count of [12, 50]) {
    const [ourRuns, peerRuns] = [[], []];
    for (let round = 0; round < 3; round++) {
      ourRuns.push(await packageOnce(count, ours));
      peerRuns.push(await packageOnce(count, peer));
    }
    const medians = (key) => [ourRuns, peerRuns].map((runs) => median(runs.map((run) => run[key])));
    rows[`${count} functions`] = [...medians("seconds"), ...medians("megabytes")];
  }
  return rows;
}

// How long the Serverless plugin takes to package a service, by its number of functions.
import assert from "node:assert/strict";
import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { serverless } from "../scripts/local/serverless-cli.js";
import { root } from "./bundle.js";
import { median } from "./measure.js";

const cwd = join(root, ".build/bench/packaging");

const sourceOf = (name) => `import { DynamoDBClient, GetItemCommand } from "@aws-sdk/client-dynamodb";
import { bearerAuth, http, router } from "lambda-interceptors/http";
const client = new DynamoDBClient({});
export const { handler } = router([http(), bearerAuth({ verify: (id) => ({ id }) })])
  .route("GET /${name}", ({ state }) => client.send(new GetItemCommand({ TableName: "t", Key: { id: { S: state.user.id } } })));`;

async function secondsToPackage(count) {
  const names = Array.from({ length: count }, (_, index) => `function${index}`);
  rmSync(cwd, { recursive: true, force: true });
  mkdirSync(cwd, { recursive: true });
  for (const name of names) writeFileSync(join(cwd, `${name}.ts`), sourceOf(name));
  const functions = names.map((name) => [name, { handler: `${name}.handler`, events: [{ httpApi: `GET /${name}` }] }]);
  const service = {
    service: "bench",
    plugins: ["lambda-interceptors/serverless"],
    provider: { name: "aws", runtime: "nodejs24.x" },
    functions: Object.fromEntries(functions),
  };
  writeFileSync(join(cwd, "serverless.json"), JSON.stringify(service));

  const samples = [];
  for (let round = 0; round < 3; round++) {
    const startedAt = performance.now();
    const { code, stdout, stderr } = await serverless(["package"], { cwd });
    samples.push((performance.now() - startedAt) / 1000);
    assert.equal(code, 0, stdout + stderr);
  }
  assert.equal(readdirSync(join(cwd, ".serverless")).filter((file) => file.endsWith(".zip")).length, count);
  return median(samples);
}

/** For 5 and 50 functions: the seconds in all, and the milliseconds for each function. */
export async function packaging() {
  const startSeconds = await secondsToPackage(0);
  const rows = {};
  for (const count of [5, 50]) {
    const seconds = await secondsToPackage(count);
    rows[`${count} functions`] = [seconds, ((seconds - startSeconds) * 1000) / count];
  }
  return rows;
}

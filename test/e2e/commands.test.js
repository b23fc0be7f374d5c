// The commands that the docs tell people to run.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { freePort } from "../../scripts/local/loopback.js";
import { serverless } from "../../scripts/local/serverless-cli.js";
import { sleep } from "../support/chain.js";
import { output, root } from "../support/process.js";
import { copyOfShop, packagedResources } from "../support/shop.js";

const shop = copyOfShop();

test("the demo shows the hook order and the answer for each kind of request", async () => {
  const printed = await output("npm", ["run", "--silent", "demo"]);
  expect(printed).toMatch(
    /^\nGuarded.*Hello, Ada.*\nStopped.*needsName[^\n]* stopped.*Cleaned up.*Who are you.*\nAccepted/s,
  );
  expect(printed.match(/(?<=^ {2})\d{3}(?= [A-Z])/gm)).toEqual(["201", "201", "401", "500", "200"]);
  expect(printed).toMatch(/Refused.*\n(.*preHandle.*\n){4} +preHandle +jwtAuth .* stopped\n/);
  expect(printed).toContain('{"batchItemFailures":[]}');
});

test("npm start prints curl lines that work, and stops when interrupted", async () => {
  const port = await freePort();
  const child = spawn(process.execPath, ["scripts/start.js"], { cwd: root, env: { ...process.env, PORT: `${port}` } });
  const ended = once(child, "close");
  try {
    let printed = "";
    child.stdout.on("data", (text) => {
      printed += text;
    });
    while ((printed.match(/^curl .*\n/gm) ?? []).length < 3 && child.exitCode === null) await sleep(50);
    const [buy, list, exportAll] = printed
      .match(/^curl .*/gm)
      .map((line) => async () => JSON.parse(await output("sh", ["-c", `${line} --noproxy 127.0.0.1`])));
    const order = await buy();
    for (let tries = 0; tries < 100 && (await list()).orders[0].status !== "fulfilled"; tries++) await sleep(100);
    expect(await exportAll()).toEqual({ ...order, status: "fulfilled" });
  } finally {
    child.kill("SIGINT");
  }
  expect(await ended).toEqual([0, null]);
  await sleep(500);
  await expect(fetch(`http://127.0.0.1:${port}/health`)).rejects.toThrow();
});

test("serverless.yml also packages under Serverless 3.40", async () => {
  const cli = join(root, "test/e2e/node_modules/serverless-3");
  const { code, stdout, stderr } = await serverless(["package", "--verbose"], {
    cwd: shop,
    cli,
    env: { SLS_DEPRECATION_DISABLE: "*" },
  });
  expect([code, stdout + stderr]).toEqual([0, expect.any(String)]);
  expect((await serverless(["--version"], { cwd: shop, cli })).stdout).toContain("3.40");
  expect(packagedResources(shop).ExportLambdaFunctionUrl.Properties.InvokeMode).toBe("RESPONSE_STREAM");
  const permissions = Object.values(packagedResources(shop)).filter(({ Properties }) => Properties?.Principal === "*");
  expect(permissions.map(({ Properties }) => Properties.Action).sort()).toEqual([
    "lambda:InvokeFunction",
    "lambda:InvokeFunctionUrl",
  ]);
  expect(await output("unzip", ["-Z1", join(shop, ".serverless/api.zip")])).toMatch(
    /^(functions\/api\/[\w-]+\.mjs(\.map)?\n)+$/,
  );
});

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { invokeLocal, serverless } from "../../scripts/local/serverless-cli.js";
import { inFreshProcess, scratchFolder } from "../support/process.js";
import { copyOfShop, unpack } from "../support/shop.js";

const cwd = copyOfShop();
const unpacked = scratchFolder();
const event = { headers: { authorization: "Bearer ada-token" }, body: '{"item":"tea"}' };

test("invoke local answers, and package then ships an edit made since", async () => {
  expect((await invokeLocal("purchase", event, { cwd })).result.statusCode).toBe(201);
  const source = join(cwd, "functions/purchase/index.ts");
  writeFileSync(source, readFileSync(source, "utf8").replace("201", "202"));
  expect(await serverless(["package"], { cwd })).toMatchObject({ code: 0 });
  const call = `const { handler } = await import("./.build/functions/purchase/index.js");
    console.log(JSON.stringify(await handler(${JSON.stringify(event)}, {})));`;
  expect((await inFreshProcess(call, { cwd: await unpack(cwd, "purchase", unpacked) })).statusCode).toBe(202);
});

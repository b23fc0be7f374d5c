import { httpEvent, readResponse } from "lambda-interceptors/testing";
import { invokeLocal, serverless } from "../../scripts/local/serverless-cli.js";
import { startServices } from "../../scripts/local/services.js";
import { inFreshProcess, scratchFolder } from "../support/process.js";
import { copyOfShop, edit, packagedResources, unpack } from "../support/shop.js";

const cwd = copyOfShop();
const unpacked = scratchFolder();
let services;
beforeAll(async () => {
  services = await startServices({ cwd });
});
afterAll(() => services.stop());

test("invoke local needs no set-up, and runs an edit to the library that was never built", async () => {
  edit(cwd, "src/http/interceptors/bearer-auth.ts", "A bearer token is required", "Edited");
  const { result } = await invokeLocal("purchase", httpEvent({ method: "POST" }), { cwd });
  expect(readResponse(result).json()).toMatchObject({ status: 401, detail: "Edited" });
});

test("a plain invoke local runs a streaming function", async () => {
  const event = JSON.stringify(httpEvent({ source: "function-url" }));
  const { stderr } = await serverless(["invoke", "local", "-f", "export", "--data", event], { cwd });
  expect(stderr).toContain("401 Unauthorized");
});

describe("package", () => {
  let packaged;
  beforeAll(async () => {
    edit(cwd, "functions/purchase/purchase-check.ts", "tea: 450", "tea: 451");
    packaged = await serverless(["package"], { cwd });
    expect(packaged).toMatchObject({ code: 0 });
  });

  test("the wiring checks have nothing to say", () => {
    expect(packaged.stdout + packaged.stderr).not.toMatch(/Function \w+ /);
  });

  test("keeps the orders, expires the logs, and raises an alarm for a dead letter", () => {
    const { OrdersTable, ApiLogGroup, DeadLetterAlarm } = packagedResources(cwd);
    expect(OrdersTable.DeletionPolicy).toBe("Retain");
    expect(OrdersTable.Properties.PointInTimeRecoverySpecification.PointInTimeRecoveryEnabled).toBe(true);
    expect(ApiLogGroup.Properties.RetentionInDays).toBe(30);
    expect(DeadLetterAlarm.Properties.Dimensions[0].Value["Fn::GetAtt"][0]).toBe("OrdersDeadLetterQueue");
  });

  test("ships the latest source, in a zip that answers by itself without loading fetch", async () => {
    const event = httpEvent({
      headers: { authorization: `Bearer ${await services.tokenFor("ada")}` },
      body: { item: "tea" },
    });
    const call = `const { handler } = await import("./functions/purchase/index.mjs");
      const result = await handler(${JSON.stringify(event)}, {});
      console.log(JSON.stringify({ result, loaded: process.moduleLoadList.filter((name) => /undici/.test(name)) }));`;
    const { result, loaded } = await inFreshProcess(call, {
      cwd: await unpack(cwd, "purchase", unpacked),
      env: services.env,
    });
    expect(readResponse(result).json()).toMatchObject({ customerId: "ada", totalCents: 451 });
    expect(loaded).toEqual([]);
  });

  test("declares partial batch responses, streaming, narrow roles and nothing local", () => {
    const resources = packagedResources(cwd);
    const ofType = (type) =>
      Object.values(resources)
        .filter(({ Type }) => Type === type)
        .map(({ Properties }) => Properties);
    expect(ofType("AWS::Lambda::EventSourceMapping")).toMatchObject([
      { FunctionResponseTypes: ["ReportBatchItemFailures"] },
    ]);
    expect(ofType("AWS::Lambda::Url")).toMatchObject([{ InvokeMode: "RESPONSE_STREAM" }]);
    expect(ofType("AWS::Lambda::Function").map(({ Runtime }) => Runtime)).toEqual(Array(5).fill("nodejs24.x"));
    expect(ofType("AWS::IAM::Role")).toHaveLength(5);
    expect(JSON.stringify(ofType("AWS::IAM::Role"))).not.toContain("*");
    expect(JSON.stringify(resources)).not.toMatch(/127\.0\.0\.1|localhost|AWS_ENDPOINT/);
    const referenced = [...JSON.stringify(resources).matchAll(/"Fn::GetAtt":\["(\w+)"/g)].map(([, id]) => id);
    expect(Object.keys(resources)).toEqual(expect.arrayContaining(referenced));
  });
});

test.each([
  [["package", "--param", "tokenIssuer=http://127.0.0.1:4000"], "is not a public https URL"],
  [["package", "--param", "tokenIssuer=https://localhost"], "is not a public https URL"],
  [["deploy"], "The token issuer is not set"],
])("%j is refused", async (parameters, message) => {
  const { code, stdout, stderr } = await serverless(parameters, { cwd });
  expect([code, stdout + stderr]).toEqual([1, expect.stringContaining(message)]);
});

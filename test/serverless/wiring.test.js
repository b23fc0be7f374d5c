import { existsSync } from "node:fs";
import { join } from "node:path";
import { packageWithPlugin, runCli, useServices } from "../support/service.js";

const makeService = useServices();
const queue = "arn:aws:sqs:us-east-1:123456789012:orders";
const stream = "arn:aws:kinesis:us-east-1:123456789012:stream/orders";
const reporting = { functionResponseType: "ReportBatchItemFailures" };
const importBatch = 'import { eachRecord } from "lambda-interceptors/batch";';
const batch = `${importBatch} export const handler = eachRecord(() => {});`;
const plain =
  'import { withInterceptors } from "lambda-interceptors"; export const handler = withInterceptors(() => 1, []);';

const packaged = (files, settings) =>
  packageWithPlugin(makeService(typeof files === "string" ? { "src/main.ts": files } : files, settings));
const warningsFor = async (source, main, provider) => (await packaged(source, { main, provider })).warnings;
const onQueue = { main: { events: [{ sqs: queue }] } };

describe("eachRecord without ReportBatchItemFailures", () => {
  test("is refused by the CLI, with the line to add, before any zip is written and without running the code", async () => {
    const files = { "src/main.ts": `${batch} process.exit(7);`, "src/other.ts": plain };
    const service = makeService(files, { ...onQueue, functions: { other: { handler: "src/other.handler" } } });
    const { code, printed } = await runCli(service, ["package"]);
    expect(code).toBe(1);
    expect(printed).toContain("Function main uses eachRecord");
    expect(printed).toContain("functionResponseType: ReportBatchItemFailures");
    expect(existsSync(join(service.cwd, ".serverless/other.zip"))).toBe(false);
  });

  test.each([
    ["a queue as an object", [{ sqs: { arn: queue } }]],
    ["a stream as a string", [{ stream }]],
    ["a table's stream", [{ stream: { type: "dynamodb", arn: { "Fn::GetAtt": ["Orders", "StreamArn"] } } }]],
    ["the second of two queues", [{ sqs: { arn: queue, ...reporting } }, { sqs: `${queue}-2` }]],
  ])("is refused on %s", async (_, events) => {
    await expect(packaged(batch, { main: { events } })).rejects.toThrow("records that fail would be lost");
  });

  test("is refused on a mapping among the resources", async () => {
    const Properties = { FunctionName: { Ref: "MainLambdaFunction" }, EventSourceArn: queue };
    const resources = { Resources: { Feed: { Type: "AWS::Lambda::EventSourceMapping", Properties } } };
    await expect(packaged(batch, { resources })).rejects.toThrow("Add to the properties of Feed");
  });

  test.each([
    [
      "under another name",
      'import { eachRecord as each } from "lambda-interceptors/batch"; export const handler = each(() => {});',
    ],
    [
      "from a namespace",
      'import * as all from "lambda-interceptors/batch"; export const handler = all.eachRecord(() => {});',
    ],
    [
      "in CommonJS",
      {
        "src/main.js":
          'const { eachRecord } = require("lambda-interceptors/batch"); exports.handler = eachRecord(() => {});',
      },
    ],
    ["inside another chain", `${importBatch} ${plain.replace("() => 1", "eachRecord(() => {})")}`],
    ["in another file", { "src/main.ts": 'export { handler } from "./batch";', "src/batch.ts": batch }],
    [
      "in a package",
      {
        "src/main.ts": 'import { consumer } from "ours"; export const handler = consumer(() => {});',
        "node_modules/ours/index.js": `${importBatch} export function consumer(work) { return eachRecord(work); }`,
      },
    ],
    [
      "in one branch",
      `${importBatch} const a = eachRecord(() => {}), b = () => {}; export const handler = process.env.A ? a : b;`,
    ],
    ["with failBatch: false", batch.replace("{})", "{}, [], { failBatch: false })")],
    [
      "beside a handler that has failBatch",
      `${batch} export const other = eachRecord(() => {}, [], { failBatch: true });`,
    ],
  ])("is found %s", async (_, files) => {
    await expect(packaged(files, onQueue)).rejects.toThrow("records that fail would be lost");
  });

  test.each([
    ["the line is there", batch, { main: { events: [{ sqs: { arn: queue, ...reporting } }] } }],
    ["it has failBatch", batch.replace("{})", "{}, [], { failBatch: true })"), onQueue],
    ["the source is a topic", batch, { main: { events: [{ sns: "orders" }] } }],
    [
      "only another handler of the file has it",
      `${plain} ${importBatch} export const other = eachRecord(() => {});`,
      onQueue,
    ],
    ["only a comment has it", `${plain} // eachRecord()`, onQueue],
    ["checks are off", batch, { ...onQueue, interceptors: { checks: false } }],
    [
      "an extension adds the setting",
      batch,
      {
        ...onQueue,
        resources: {
          extensions: {
            MainEventSourceMappingSQSOrders: { Properties: { FunctionResponseTypes: ["ReportBatchItemFailures"] } },
          },
        },
      },
    ],
  ])("passes when %s", async (_, source, settings) => {
    expect((await packaged(source, settings)).warnings).toEqual([]);
  });
});

describe("a streaming handler", () => {
  const streaming = `import { withStreamingInterceptors } from "lambda-interceptors/stream";
    export const handler = withStreamingInterceptors(() => "", []);`;

  test.each([
    [{ url: true }, "Set url: { invokeMode: RESPONSE_STREAM }"],
    [{ url: { cors: true } }, "its URL is buffered"],
    [{ events: [{ http: "GET /" }] }, "transferMode: STREAM"],
    [{ events: [{ httpApi: "*" }] }, "an httpApi event cannot stream"],
  ])("behind %j gets a warning", async (main, cure) => {
    expect(await warningsFor(streaming, main)).toEqual([expect.stringContaining(cure)]);
  });

  test.each([
    [{ url: { invokeMode: "RESPONSE_STREAM" }, timeout: 900 }],
    [{ events: [{ http: { path: "/", method: "GET", response: { transferMode: "STREAM" } } }], timeout: 900 }],
  ])("behind %j gets none", async (main) => {
    expect(await warningsFor(streaming, main)).toEqual([]);
  });
});

describe("a timeout that is longer than the gateway's", () => {
  const httpApi = [{ httpApi: "*" }];

  test.each([
    [{ timeout: 300, events: httpApi }, {}, "timeout(29000)"],
    [{ events: [{ http: "GET /" }] }, { timeout: 30 }, "timeout(28000)"],
    [{ timeout: 20, events: [{ http: { timeoutInMillis: 10_000 } }] }, {}, "timeout(9000)"],
  ])("in %j gets a warning", async (main, provider, cure) => {
    expect(await warningsFor(plain, main, provider)).toEqual([expect.stringContaining(cure)]);
  });

  test.each([
    [{ timeout: 30, events: httpApi }, {}],
    [{ timeout: 300, url: true }, {}],
    [{ timeout: 300, events: [{ http: { async: true } }] }, {}],
    [{ timeout: 60, events: [{ http: "GET /" }] }, { apiGateway: { timeoutInMillis: 90_000 } }],
  ])("is not found in %j", async (main, provider) => {
    expect(await warningsFor(plain, main, provider)).toEqual([]);
  });

  test("gets none if a route lists timeout()", async () => {
    const source = `import { timeout } from "lambda-interceptors"; import { http, router } from "lambda-interceptors/http";
      const api = router([http()]); api.route("GET /", [timeout(1000)], () => 1); export const handler = api.handler;`;
    expect(await warningsFor(source, { timeout: 300, events: httpApi })).toEqual([]);
  });

  test("still gets one if the only timeout is the user's own function", async () => {
    const source = `${plain} const timeout = (ms: number) => console.log(ms); timeout(1); AbortSignal.timeout(1);`;
    expect(await warningsFor(source, { timeout: 300, events: httpApi })).toHaveLength(1);
  });
});

test("the CLI prints the warnings, and packages all the same", async () => {
  const source =
    'import * as all from "lambda-interceptors/stream"; export const handler = all.withStreamingInterceptors(() => "", []);';
  const service = makeService(
    { "src/main.ts": source },
    { main: { url: true, timeout: 60, events: [{ httpApi: "*" }] } },
  );
  const { code, printed } = await runCli(service, ["package"]);
  expect(code).toBe(0);
  expect(printed).toContain("its URL is buffered");
  expect(printed).toContain("its gateway gives up after 30");
});

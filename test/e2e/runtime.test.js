// The zips that `serverless package` makes, under AWS's own runtime client.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { BatchWriteItemCommand } from "@aws-sdk/client-dynamodb";
import { ReceiveMessageCommand, SendMessageCommand } from "@aws-sdk/client-sqs";
import { httpEvent, readResponse } from "lambda-interceptors/testing";
import { deliverOrders } from "../../scripts/local/event-source.js";
import { serverless } from "../../scripts/local/serverless-cli.js";
import { startServices } from "../../scripts/local/services.js";
import { sleep } from "../support/chain.js";
import { root, scratchFolder } from "../support/process.js";
import { copyOfShop, edit, unpack } from "../support/shop.js";
import { startRuntime } from "./runtime-api.js";

const cwd = copyOfShop();
const unpacked = scratchFolder();
const running = [];
let services;

beforeAll(async () => {
  expect(process.version).toMatch(/^v24\./);
  cpSync(join(root, "test/e2e/functions"), join(cwd, "functions"), { recursive: true });
  const probes = ["probe", "streamProbe", "streamRouter"].map(
    (name) => `  ${name}:\n    handler: functions/${name}/index.handler\n`,
  );
  edit(cwd, "serverless.yml", "\nfunctions:\n", `$&${probes.join("")}`);
  edit(cwd, "serverless.yml", "VisibilityTimeout: 36", "VisibilityTimeout: 1");
  expect(await serverless(["package"], { cwd })).toMatchObject({ code: 0 });
  services = await startServices({ cwd });
});
afterEach(() => Promise.all(running.splice(0).map((runtime) => runtime.stop())));
afterAll(() => services?.stop());

async function start(name, env) {
  running.push(await startRuntime(await unpack(cwd, name, unpacked), name, { ...services.env, ...env }));
  return running.at(-1);
}
const asCustomer = async (customer, { headers, ...request }) =>
  httpEvent({ ...request, headers: { authorization: `Bearer ${await services.tokenFor(customer)}`, ...headers } });
const closingLine = async (runtime, { id }) => (await runtime.logs((line) => line.outcome && line.requestId === id))[0];

describe("the shop", () => {
  test("a purchase is replayed, queued once and fulfilled, while a poison message ends as a dead letter", async () => {
    const [purchase, fulfil, api] = [await start("purchase"), await start("fulfil"), await start("api")];
    const event = await asCustomer("ada", {
      body: { item: "tea" },
      headers: { "idempotency-key": "k", "x-correlation-id": "trip-1" },
    });
    const [first, replay] = [await purchase.invoke(event), await purchase.invoke(event)];
    expect([first.result.statusCode, replay.result]).toEqual([201, first.result]);
    expect(await closingLine(purchase, first)).toMatchObject({
      outcome: "handled",
      coldStart: true,
      xRayTraceId: expect.stringMatching(/^1-5759e988/),
    });
    expect(await purchase.logs(({ message }) => message === "Order saved")).toMatchObject([
      { requestId: first.id, correlationId: "trip-1", orderId: JSON.parse(first.result.body).orderId },
    ]);
    expect(await closingLine(purchase, replay)).toMatchObject({ stoppedBy: "idempotent", coldStart: false });
    expect(await purchase.logs((line) => line._aws)).toMatchObject([{ OrdersPlaced: 1 }]);

    const { client, urls } = services.sqs;
    await client.send(new SendMessageCommand({ QueueUrl: urls.OrdersQueue, MessageBody: "poison" }));
    let dead;
    for (let round = 0; round < 100 && !dead?.length; round++) {
      await deliverOrders(services.sqs, async (batch) => (await fulfil.invoke(batch)).result);
      await sleep(200);
      dead = (await client.send(new ReceiveMessageCommand({ QueueUrl: urls.OrdersDeadLetterQueue }))).Messages;
    }
    expect(dead).toMatchObject([{ Body: "poison" }]);
    expect(await fulfil.logs((line) => line.outcome === "handled")).toMatchObject([{ correlationId: "trip-1" }]);
    expect(await fulfil.logs((line) => line.outcome === "failed")).toHaveLength(5);

    const { result } = await api.invoke(await asCustomer("ada", { path: first.result.headers.location }));
    expect(readResponse(result).json().status).toBe("fulfilled");
  });

  test("the export arrives piece by piece, and its refusal is an ordinary response", async () => {
    for (let batch = 0; batch < 10; batch++) {
      const puts = Array.from({ length: 25 }, (_, n) => ({
        PutRequest: { Item: { customerId: { S: "bulk" }, orderId: { S: `${batch}-${n}` } } },
      }));
      await services.dynamo.client.send(
        new BatchWriteItemCommand({ RequestItems: { [services.env.ORDERS_TABLE]: puts } }),
      );
    }
    const exporter = await start("export");
    // The table is served by this process, so each page that it is asked for can be put in order with the pieces.
    const order = [];
    services.dynamo.server.on("request", () => order.push("page"));
    const { head, body, error } = await exporter.invoke(await asCustomer("bulk", { source: "function-url" }), {
      onChunk: (chunk) => chunk.includes("orderId") && order.push("piece"),
    });
    expect([head.statusCode, head.headers["content-type"], error]).toEqual([200, "application/x-ndjson", undefined]);
    expect(
      `${body}`
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line).customerId),
    ).toEqual(Array(250).fill("bulk"));
    expect(order.indexOf("piece")).toBeLessThan(order.lastIndexOf("page"));

    const refused = await exporter.invoke(httpEvent({ source: "function-url" }));
    expect([refused.head.statusCode, JSON.parse(refused.body).status, refused.error]).toEqual([401, 401, undefined]);
  });
});

describe("a buffered function", () => {
  test("a refusal is a result, and an error keeps its type", async () => {
    const probe = await start("probe");
    expect((await probe.invoke({ refuse: true })).result).toBe("refused");
    expect((await probe.invoke({ throws: "RangeError" })).error).toMatchObject({
      errorType: "RangeError",
      errorMessage: "too far",
    });
    expect((await probe.invoke({ throws: "Unauthorized" })).error).toMatchObject({
      errorType: "string",
      errorMessage: "Unauthorized",
    });
    expect(await probe.logs((line) => line.message === "cleaned", 3)).toHaveLength(3);
  });

  test("the deadline's cleanup finishes before the timeout, and the abandoned handler does not disturb the next call", async () => {
    const probe = await start("probe");
    await probe.invoke({});
    const { error, leftMs } = await probe.invoke({ n: 1, ms: 1000, throws: "RangeError" }, { timeoutMs: 1000 });
    expect([error.errorType, leftMs > 0]).toEqual(["DeadlineError", true]);
    expect((await probe.logs((line) => line.message === "cleaned" && line.n === 1))[0].leftMs).toBeGreaterThan(0);
    expect((await probe.invoke({ n: 2, ms: 500 })).result).toMatchObject({ n: 2, stored: 2 });
  });

  test("in multi-concurrency mode, overlapping invocations keep their own state", async () => {
    const probe = await start("probe", {
      AWS_LAMBDA_MAX_CONCURRENCY: "64",
      AWS_LAMBDA_NODEJS_WORKER_COUNT: "2",
      AWS_LAMBDA_INITIALIZATION_TYPE: "lambda-managed-instances",
      AWS_LAMBDA_LOG_FORMAT: "JSON",
    });
    const answers = await Promise.all(
      Array.from({ length: 60 }, (_, n) => probe.invoke({ n, ms: 300 + (n % 7) * 30 })),
    );
    expect(answers.map(({ result }) => result)).toMatchObject(
      answers.map(({ id }, n) => ({ n, stored: n, id, coldStart: false })),
    );
    expect(Math.max(...answers.map(({ result }) => result.running))).toBeGreaterThan(5);
    const cleaned = await probe.logs((line) => line.message === "cleaned", 60);
    expect(cleaned.map(({ requestId }) => requestId)).toEqual(cleaned.map(({ n }) => answers[n].id));
    expect(cleaned.map(({ xRayTraceId }) => xRayTraceId.slice(11, 19))).toEqual(
      cleaned.map(({ requestId }) => requestId.slice(0, 8)),
    );
    expect(new Set((await probe.logs((line) => line._aws, 60)).map(({ N }) => N)).size).toBe(60);
  });
});

describe("a streaming function", () => {
  const cleanedWith = ({ id }) =>
    readFileSync(join(unpacked, "streamProbe/cleaned.log"), "utf8").match(`${id} (.*)`)?.[1];

  test("cleanup is done before the runtime asks for more work", async () => {
    const probe = await start("streamProbe");
    const answer = await probe.invoke({});
    await probe.idle();
    expect([answer.head, `${answer.body}`, answer.error, cleanedWith(answer)]).toEqual([
      undefined,
      "piece\npiece\n",
      undefined,
      "undefined",
    ]);
  });

  test("a router sends each event as it comes, and answers an unknown path too", async () => {
    const api = await start("streamRouter");
    const file = join(unpacked, "first-event-seen");
    const onChunk = (chunk) => `${chunk}`.includes("first") && writeFileSync(file, "");
    const { head, body } = await api.invoke(httpEvent({ path: "/events", query: { file } }), { onChunk });
    expect(head).toMatchObject({ statusCode: 200, headers: { "content-type": "text/event-stream" } });
    expect(`${body}`).toBe("data: first\n\ndata: second\n\n");
    expect((await api.invoke(httpEvent({ path: "/nothing" }))).head.statusCode).toBe(404);
  });

  test("an empty body keeps its status and headers", async () => {
    const { head, body } = await (await start("streamProbe")).invoke({
      answer: { statusCode: 301, headers: { location: "/" } },
    });
    expect([head, body.length]).toEqual([{ statusCode: 301, headers: { location: "/" }, cookies: [] }, 0]);
  });

  test.each([
    ["a mid-stream failure", { fails: true }, 20_000, "RangeError"],
    ["the deadline", { count: 1000 }, 1000, "DeadlineError"],
  ])(
    "%s reaches Lambda in the trailers after cleanup, and the next call works",
    async (_, event, timeoutMs, errorType) => {
      const probe = await start("streamProbe");
      await probe.invoke({});
      const answer = await probe.invoke(event, { timeoutMs });
      expect([`${answer.body}`.slice(0, 12), answer.error.errorType, cleanedWith(answer), answer.leftMs > 0]).toEqual([
        "piece\npiece\n",
        errorType,
        errorType,
        true,
      ]);
      await probe.logs((line) => line.message === "source closed" && line.requestId === answer.id);
      expect((await probe.invoke({})).error).toBeUndefined();
    },
  );

  test("a closed connection closes the source and reaches cleanup, and the runtime lives on", async () => {
    const probe = await start("streamProbe");
    const answer = await probe.invoke({ count: 1000 }, { onChunk: () => "hang up" });
    expect(await closingLine(probe, answer)).toMatchObject({
      outcome: "disconnected",
      error: { name: "ConnectionClosedError" },
    });
    await probe.logs((line) => line.message === "source closed");
    expect(cleanedWith(answer)).toBe("ConnectionClosedError");
    expect((await probe.invoke({})).error).toBeUndefined();
  });

  test("200 MB passes without being held in memory", async () => {
    const probe = await start("streamProbe");
    const { body } = await probe.invoke({ count: 3200, text: "x".repeat(65_536), ms: 0 }, { timeoutMs: 120_000 });
    expect(body.length).toBe(200 * 2 ** 20);
    expect((await probe.logs((line) => line.rss))[0].rss).toBeLessThan(160 * 2 ** 20);
  });

  test("in multi-concurrency mode, overlapping streams stay apart", async () => {
    const probe = await start("streamProbe", { AWS_LAMBDA_MAX_CONCURRENCY: "64", AWS_LAMBDA_NODEJS_WORKER_COUNT: "1" });
    const texts = ["a", "b", "c", "d", "e", "f"];
    const answers = await Promise.all(texts.map((text) => probe.invoke({ text, count: 5 })));
    expect(answers.map(({ body }) => `${body}`)).toEqual(texts.map((text) => text.repeat(5)));
  });
});

import { spawn } from "node:child_process";
import { once } from "node:events";
import { jest } from "@jest/globals";
import { withInterceptors } from "lambda-interceptors";
import { eachRecord, recordJson } from "lambda-interceptors/batch";
import { HttpError, http } from "lambda-interceptors/http";
import { metrics, requestLog } from "lambda-interceptors/observability";
import {
  eventBridgeEvent,
  httpEvent,
  invoke,
  kafkaEvent,
  kinesisEvent,
  snsEvent,
  sqsEvent,
} from "lambda-interceptors/testing";
import { z } from "zod";
import { printed, silence, sleep, throwing } from "../support/chain.js";
import { sources } from "../support/http.js";
import { root } from "../support/process.js";
import { captureLines } from "../support/stdout.js";

let lines;
let logged;
beforeEach(() => {
  lines = captureLines();
  logged = silence();
});
const logging = (use, options, { later = [], event = {}, context } = {}) =>
  invoke(
    withInterceptors((_event, _context, { state }) => use(state.log, state), [requestLog(options), ...later]),
    event,
    { context },
  );

test("every line has left when the function returns, though the reader is slow and the process then dies", async () => {
  const source = `import { eachRecord } from "lambda-interceptors/batch";
    import { metrics, requestLog } from "lambda-interceptors/observability";
    import { kinesisEvent } from "lambda-interceptors/testing";
    const handler = eachRecord((r, c, { state }) => state.metrics.add("Done"), [requestLog(), metrics({ namespace: "S" })]);
    await handler(kinesisEvent(Array(3000).fill({ body: 1 })), {});
    process.kill(process.pid, "SIGKILL");`;
  const child = spawn(process.execPath, ["--input-type=module", "-e", source], { cwd: root });
  const closed = once(child, "close");
  await once(child.stdout, "readable");
  await sleep(700);
  const text = Buffer.concat(await child.stdout.toArray()).toString();
  await closed;
  expect([text.split('"_aws"').length - 1, text.split('"outcome"').length - 1]).toEqual([3000, 3000]);
});

test.each([[throwing(new Error("unbound"))], [() => Promise.reject(new Error("unbound"))]])(
  "if the writer fails, failures still reach the console (%#)",
  async (write) => {
    await logging((log) => log.info("chatter") ?? throwing(new Error("boom"))(), { write }).catch(() => {});
    expect(logged).toHaveBeenCalledTimes(2);
    expect(printed(logged)).toMatch(/writer failed.*unbound.*"outcome":"failed".*boom/s);
  },
);

describe("users' text stays text", () => {
  const forged = {
    _aws: {},
    level: "x",
    message: "x",
    timestamp: "x",
    traceId: "x",
    tenantId: "x",
    recordId: "x",
    requestId: "x",
  };

  // Lambda has given no tenant, so that field clashes with nothing.
  const displaced = {
    __aws: {},
    _level: "x",
    _message: "x",
    _timestamp: "x",
    _traceId: "x",
    _recordId: "x",
    _requestId: "x",
    tenantId: "x",
  };

  test("a logged body can neither become a metric nor set our fields", async () => {
    await logging((log) => log.info("Received", forged), {}, { context: { awsRequestId: "r1" } });
    expect(lines[0]).toEqual({
      timestamp: expect.stringMatching(/Z$/),
      level: "INFO",
      message: "Received",
      ...displaced,
      requestId: "r1",
      correlationId: "r1",
    });
  });

  test("nor those of a user's logger", async () => {
    const write = jest.fn();
    await logging((log) => log.info("Received", forged), { write }, { context: { awsRequestId: "r1" } });
    expect(write.mock.calls[0][2]).toEqual({
      ...displaced,
      requestId: "r1",
      correlationId: "r1",
    });
  });

  test("a key or an id cannot add a line to the console", async () => {
    const event = sqsEvent([{ body: { "a\nFORGED": 1 } }]);
    event.Records[0].messageId = "m\nFORGED";
    await invoke(
      eachRecord(() => {}, [recordJson(z.record(z.string(), z.string()))]),
      event,
    );
    expect(printed(logged)).toMatch(/^Record m\\u000aFORGED failed:.*at: a\\u000aFORGED/);
  });

  test("long values, keys and messages are cut, and the ids stay", async () => {
    const long = "x".repeat(1e6);
    await logging((log) => log.info(long, { [long]: long, many: Array(5000).fill(long), last: 1 }));
    expect([JSON.stringify(lines[0]).length < 100_000, lines[0].many[0].at(-1), typeof lines[0].requestId]).toEqual([
      true,
      "…",
      "string",
    ]);
  });

  test.each([
    ["Zürich", "Zurich"],
    ["東京", "%E6%9D%B1%E4%BA%AC"],
    ["a\nb", "a%0Ab"],
  ])("the dimension %j is written as %s", async (city, expected) => {
    await logging(
      (_, state) => state.metrics.add("N"),
      {},
      { later: [metrics({ namespace: "S", dimensions: { city } })] },
    );
    expect(lines[0].city).toBe(expected);
  });
});

test("lines carry the tenant, and the id of a record from SNS or of an event from EventBridge", async () => {
  const event = eventBridgeEvent({ detail: {} });
  await logging(() => {}, {}, { event, context: { tenantId: "blue" } });
  await invoke(
    eachRecord(() => {}, [requestLog()]),
    snsEvent([{ body: 1, attributes: { correlationId: "c1" } }]),
  );
  expect(lines).toMatchObject([
    { tenantId: "blue", recordId: event.id },
    { recordId: "message-0", correlationId: "c1" },
  ]);
});

describe("payloads", () => {
  const secret = ["hunter", 2].join("");
  const data = { item: "tea", nested: { password: secret } };
  const lineFor = async (event, result, later) => {
    await logging(() => result, { payloads: true }, { event, later });
    return JSON.stringify(lines.at(-1));
  };

  test.each(sources)("from %s hide secrets in headers, cookies, the query and both bodies", async (source) => {
    const event = httpEvent({
      source,
      query: { api_key: secret, q: "mug" },
      headers: { Authorization: secret },
      cookies: { s: secret },
      body: data,
    });
    const result = {
      statusCode: 302,
      headers: { location: `/?a=1&access_token=${secret}` },
      cookies: [`s=${secret}`],
      body: { token: secret, ok: "done" },
    };
    const line = await lineFor(event, result, [http()]);
    expect(line).not.toContain(secret);
    expect(line).toContain("mug");
    expect([lines[0].event.body.item, lines[0].response.body.ok]).toEqual(["tea", "done"]);
  });

  test.each([
    ["a form", httpEvent({ body: new URLSearchParams({ item: "tea", "user[password]": `a ${secret}` }) })],
    ["SNS in SQS", sqsEvent([{ body: { Type: "Notification", Message: JSON.stringify(data) } }])],
    ["Kinesis", kinesisEvent([{ body: data }])],
    ["Kafka", kafkaEvent([{ body: data }])],
    ["a URL", { item: "tea", database: `postgres://app:${secret}@db/shop` }],
    ["JSON that is cut short", { item: "tea", body: JSON.stringify(data).slice(0, -1) }],
    [
      "multipart",
      { item: "tea", body: `--b\r\nContent-Disposition: form-data; name="password"\r\n\r\n${secret}\r\n--b--` },
    ],
  ])("hide a secret inside %s", async (_, event) => {
    const line = await lineFor(event);
    expect(line).toContain("tea");
    expect(line).not.toMatch(new RegExp(`${secret}|${btoa(JSON.stringify(data))}`));
  });

  test("are cut to a size, and are off by default", async () => {
    expect((await lineFor({ list: Array(5000).fill("x".repeat(500)) }, "x".repeat(1e6))).length).toBeLessThan(40_000);
    await logging(() => 1, {}, { event: data });
    expect(Object.keys(lines.at(-1))).not.toContain("event");
  });
});

test.each([
  ["succeeds", () => 1, ["info"]],
  ["is refused", throwing(new HttpError(404)), ["info"]],
  ["fails", throwing(new Error("boom")), ["info", "first", "second"]],
])("debugOnError, when the invocation %s", async (_, finish, expected) => {
  jest.replaceProperty(process, "env", { ...process.env, AWS_LAMBDA_LOG_LEVEL: "INFO" });
  const use = (log) => [log.debug("first"), log.info("info"), log.debug("second")] && finish();
  await logging(use, { debugOnError: true }, { later: [http()], event: httpEvent() });
  expect(lines.slice(0, -1).map(({ message }) => message)).toEqual(expected);
});

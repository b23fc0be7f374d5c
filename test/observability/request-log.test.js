import { Logger } from "@aws-lambda-powertools/logger";
import { jest } from "@jest/globals";
import { withInterceptors } from "lambda-interceptors";
import { eachRecord } from "lambda-interceptors/batch";
import { bearerAuth, HttpError, http } from "lambda-interceptors/http";
import { requestLog } from "lambda-interceptors/observability";
import { httpEvent, invoke, kafkaEvent, sqsEvent } from "lambda-interceptors/testing";
import pino from "pino";
import { never, silence, throwing } from "../support/chain.js";
import { send, shortOfTime, sources } from "../support/http.js";
import { captureLines } from "../support/stdout.js";

const traceId = "4bf92f3577b34da6a3ce929d0e0e4736";
const traceparent = `00-${traceId}-00f067aa0ba902b7-01`;
const xRay = "Root=1-5759e988-bd862e3fe1be46a994272793;Parent=53995c3f42cd8ad8;Sampled=1";
const xRayAsW3c = "5759e988bd862e3fe1be46a994272793";
const context = { awsRequestId: "request-1" };
const logging = (write, options) =>
  invoke(
    withInterceptors((_e, _c, { state }) => write(state.log), [requestLog(options)]),
    {},
    { context },
  );
let lines;
let printed;
beforeEach(() => {
  lines = captureLines();
  printed = silence();
});

test.each([
  [() => 1, [], { level: "INFO", outcome: "handled", status: 200 }],
  [
    never,
    [bearerAuth({ verify() {} })],
    { level: "INFO", outcome: "short-circuited", stoppedBy: "bearerAuth", status: 401 },
  ],
  [throwing(new HttpError(404)), [], { level: "WARN", outcome: "resolved", status: 404, error: { name: "HttpError" } }],
  [
    throwing(new Error("boom", { cause: new RangeError("why") })),
    [],
    {
      level: "ERROR",
      outcome: "resolved",
      status: 500,
      error: { message: "boom", stack: expect.stringContaining("boom"), cause: { name: "RangeError" } },
    },
  ],
  [
    () => 1,
    [{ beforeSend: throwing("text") }],
    { level: "ERROR", outcome: "resolved", status: 500, error: { cause: "text" } },
  ],
  [never, [], { level: "ERROR", outcome: "timed-out", status: 504, error: { name: "DeadlineError" } }],
])("way out %# writes exactly one line", async (handler, later, expected) => {
  const options = { context: { ...context, ...(expected.status === 504 && shortOfTime.context) } };
  await Promise.allSettled([
    send(
      withInterceptors(handler, [requestLog(), http(), ...later]),
      { path: "/a%20b?token=x", headers: { traceparent } },
      options,
    ),
  ]);
  expect(lines).toHaveLength(1);
  expect(lines[0]).toMatchObject({
    requestId: "request-1",
    correlationId: traceId,
    traceId,
    method: "GET",
    path: "/a b",
    durationMs: expect.any(Number),
    coldStart: expect.any(Boolean),
    ...expected,
  });
  expect(new Date(lines[0].timestamp).toISOString()).toBe(lines[0].timestamp);
  expect(printed).not.toHaveBeenCalled();
});

test("an error that leaves the function is logged as failed", async () => {
  await expect(invoke(withInterceptors(throwing("text"), [requestLog()]), {})).rejects.toBe("text");
  expect(lines).toMatchObject([{ level: "ERROR", outcome: "failed", error: { cause: "text" } }]);
});

test("a fault that is not the invocation's error gets its own line with the same ids", async () => {
  await send(
    withInterceptors(() => 1n, [requestLog(), http()]),
    { source: "rest", path: "/%zz" },
    { context },
  );
  expect(lines).toMatchObject([
    { requestId: "request-1", error: { name: "TypeError" } },
    { level: "ERROR", status: 500 },
  ]);
});

test("a failed record is logged once, by its own requestLog or the batch's", async () => {
  const event = sqsEvent([{ body: 1 }]);
  await invoke(eachRecord(throwing(new Error("boom")), [requestLog()]), event);
  await invoke(withInterceptors(eachRecord(throwing(new Error("boom"))), [requestLog()]), event);
  expect(lines).toMatchObject([
    { outcome: "failed", recordId: "message-0" },
    { message: "Record message-0 failed:" },
    { outcome: "handled" },
  ]);
  expect(printed).not.toHaveBeenCalled();
});

describe("the correlation id", () => {
  const request = (headers) => httpEvent({ headers });
  const [message] = sqsEvent([{ body: 1 }]).Records;
  const sns = {
    Type: "Notification",
    TopicArn: "arn",
    Message: "1",
    MessageAttributes: { correlationId: { Type: "String", Value: "sns-1" } },
  };

  test.each([
    [request({ "X-Correlation-ID": "given-1", traceparent }), "given-1"],
    [request({ "x-correlation-id": 'a" "level":"x', traceparent }), traceId],
    [request({ "x-correlation-id": "a".repeat(129) }), "request-1"],
    [request({ traceparent: `01-${traceId}-00f067aa0ba902b7-03-more` }), traceId],
    ...[
      `${traceparent}-more`,
      traceparent.replace("00", "ff"),
      traceparent.toUpperCase(),
      traceparent.replace(traceId, "0".repeat(32)),
    ].map((bad) => [request({ traceparent: bad, "x-amzn-trace-id": xRay }), xRayAsW3c]),
    [sqsEvent([{ body: 1, attributes: { CorrelationId: "sqs-1" } }]).Records[0], "sqs-1"],
    [{ ...message, attributes: { AWSTraceHeader: xRay } }, xRayAsW3c],
    [{ ...message, body: JSON.stringify(sns) }, "sns-1"],
    [{ Records: [{ Sns: sns }] }, "sns-1"],
    [kafkaEvent([{ headers: { traceparent } }]).records["test-0"][0], traceId],
    [null, "request-1"],
    [{ httpMethod: 1 }, "request-1"],
    [{ topic: "t", partition: 0, offset: 0, headers: {} }, "request-1"],
  ])("is found in event %#", async (event, expected) => {
    expect(
      await invoke(
        withInterceptors((_e, _c, { state }) => state.correlationId, [requestLog()]),
        event,
        { context },
      ),
    ).toBe(expected);
  });

  test("comes from the context's X-Ray header, or is made up", async () => {
    await invoke(
      withInterceptors(() => {}, [requestLog()]),
      {},
      { context: { xRayTraceId: xRay } },
    );
    await withInterceptors(() => {}, [requestLog()])();
    expect(lines).toMatchObject([
      { traceId: xRayAsW3c, xRayTraceId: "1-5759e988-bd862e3fe1be46a994272793" },
      { correlationId: expect.stringMatching(/^[\da-f-]{36}$/) },
    ]);
  });

  test.each(sources)("is echoed to %s, wherever http() stands", async (source) => {
    const log = requestLog({ correlationHeader: "X-Request-Id" });
    for (const list of [
      [log, http()],
      [http(), log],
    ]) {
      const result = await invoke(
        withInterceptors(throwing(new HttpError(400)), list),
        httpEvent({ source, headers: { "x-request-id": "id-1" } }),
      );
      expect(JSON.stringify(result[source === "alb-multi" ? "multiValueHeaders" : "headers"])).toMatch(
        /"x-request-id":\[?"id-1"/i,
      );
    }
  });
});

describe("state.log", () => {
  test("carries the ids, which fields cannot replace, and text stays text", async () => {
    await logging((log) => log.warn("a\nb", { n: 1, level: "x", requestId: "forged" }));
    expect(lines[0]).toEqual({
      _level: "x",
      _requestId: "forged",
      timestamp: expect.any(String),
      level: "WARN",
      message: "a\nb",
      n: 1,
      requestId: "request-1",
      correlationId: "request-1",
    });
    expect(lines[1].n).toBeUndefined();
  });

  test("hides secrets at any depth and in any spelling", async () => {
    const fields = {
      user: { Password: "s3", tokenCount: 2, iban: "s3" },
      list: [{ "X-Api-Key": "s3", access_token: "s3" }],
      headers: new Headers({ authorization: "s3" }),
      error: Object.assign(new Error("e"), { config: { auth: "s3" } }),
    };
    await logging((log) => log.info("m", fields), { redact: ["IBAN"] });
    expect(JSON.stringify(lines[0], (key, value) => (key === "stack" ? undefined : value))).not.toContain("s3");
    expect(lines[0].user).toEqual({ Password: "[Redacted]", tokenCount: 2, iban: "[Redacted]" });
  });

  test("never throws, whatever it is given", async () => {
    const error = new Error("loop");
    error.cause = error;
    let wide = {};
    for (let depth = 0; depth < 60; depth++) wide = { a: wide, b: wide, c: wide };
    const odd = Object.defineProperty({ n: 1234n, bytes: Buffer.alloc(3), set: new Set([1]), at: new Date(0) }, "bad", {
      enumerable: true,
      get: throwing(error),
    });
    await logging((log) => [log.error("a", error), log.info("b", odd), log.info("c", wide), log.info("d", "text")]);
    expect(lines.slice(0, 4)).toMatchObject([
      { error: { message: "loop", cause: "[Circular]" } },
      { n: "1234", bytes: "[3 bytes]", set: [1], at: "1970-01-01T00:00:00.000Z", bad: "[Unreadable]" },
      { "…": "[Truncated]" },
      { value: "text" },
    ]);
    for (const write of [throwing(error), () => Promise.reject(error)])
      expect(await logging((log) => log.info("a") ?? "ok", { write })).toBe("ok");
  });

  test.each([
    ["warn", "WARN ERROR"],
    ["FATAL", ""],
    ["loud", "DEBUG WARN ERROR INFO"],
  ])("AWS_LAMBDA_LOG_LEVEL=%s leaves %p", async (level, expected) => {
    jest.replaceProperty(process, "env", { ...process.env, AWS_LAMBDA_LOG_LEVEL: level });
    await logging((log) => [log.debug("d"), log.warn("w"), log.error("e")]);
    expect(lines.map((line) => line.level).join(" ")).toBe(expected);
  });

  test("can go through pino", async () => {
    const logger = pino({}, { write: (text) => process.stdout.write(text) });
    await logging((log) => log.warn("hello", { password: "x" }), {
      write: (level, message, fields) => logger[level](fields, message),
    });
    expect(lines).toMatchObject([
      { level: 40, msg: "hello", requestId: "request-1", password: "[Redacted]" },
      { level: 30, outcome: "handled" },
    ]);
  });

  test("can go through Powertools' Logger", async () => {
    const logger = new Logger({ serviceName: "shop" });
    await logging((log) => log.info("hello"), { write: (level, message, fields) => logger[level](message, fields) });
    expect(lines).toMatchObject([
      { level: "INFO", service: "shop", message: "hello", requestId: "request-1" },
      { outcome: "handled" },
    ]);
  });
});

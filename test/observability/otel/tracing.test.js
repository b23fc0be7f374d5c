import { jest } from "@jest/globals";
import { context, propagation, SpanKind, SpanStatusCode, trace } from "@opentelemetry/api";
import { AsyncLocalStorageContextManager } from "@opentelemetry/context-async-hooks";
import { W3CBaggagePropagator } from "@opentelemetry/core";
import { BasicTracerProvider, BatchSpanProcessor, InMemorySpanExporter } from "@opentelemetry/sdk-trace-base";
import { withInterceptors } from "lambda-interceptors";
import { eachRecord } from "lambda-interceptors/batch";
import { HttpError, http, router } from "lambda-interceptors/http";
import { metrics, requestLog } from "lambda-interceptors/observability";
import { tracing } from "lambda-interceptors/observability/otel";
import {
  dynamoDbEvent,
  invoke,
  kafkaEvent,
  kinesisEvent,
  s3Event,
  snsEvent,
  sqsEvent,
} from "lambda-interceptors/testing";
import { never, silence, sleep, throwing } from "../../support/chain.js";
import { send, shortOfTime } from "../../support/http.js";
import { captureLines } from "../../support/stdout.js";

// A batching processor exports only when flushed, so every span seen here also shows the flush.
const exporter = new InMemorySpanExporter();
const provider = new BasicTracerProvider({
  spanProcessors: [new BatchSpanProcessor(exporter, { scheduledDelayMillis: 600_000 })],
});
trace.setGlobalTracerProvider(provider);
context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
propagation.setGlobalPropagator(new W3CBaggagePropagator());
const spans = () => exporter.getFinishedSpans();
const traceIdOf = (n) => `${n + 1}`.padStart(32, "0");
const traceparent = (n, flags = "01") => `00-${traceIdOf(n)}-00f067aa0ba902b7-${flags}`;
beforeEach(() => {
  exporter.reset();
  silence();
});
afterAll(() => provider.shutdown());

test("a request's span has its caller as parent, the conventional attributes, and is active in the handler", async () => {
  const api = router([tracing(), http()]).get("/orders/{id}", async () => {
    await sleep(1);
    trace.getTracer("test").startSpan("query").end();
    return propagation.getActiveBaggage().getEntry("plan").value;
  });
  const request = { path: "/orders/7?token=x", headers: { traceparent: traceparent(0), baggage: "plan=gold" } };
  expect((await send(api.handler, request, { context: { awsRequestId: "r1" } })).body).toBe("gold");
  const [child, span] = spans();
  expect(child.parentSpanContext.spanId).toBe(span.spanContext().spanId);
  expect(span).toMatchObject({
    name: "GET /orders/{id}",
    kind: SpanKind.SERVER,
    status: { code: SpanStatusCode.UNSET },
    parentSpanContext: { traceId: traceIdOf(0), spanId: "00f067aa0ba902b7" },
  });
  expect(span.attributes).toEqual({
    "cloud.provider": "aws",
    "cloud.resource_id": "arn:aws:lambda:us-east-1:123456789012:function:test-function",
    "faas.name": "test-function",
    "faas.invocation_id": "r1",
    "faas.coldstart": true,
    "faas.trigger": "http",
    "http.request.method": "GET",
    "http.route": "/orders/{id}",
    "http.response.status_code": 200,
    "url.path": "/orders/7",
    "url.scheme": "https",
    "client.address": "203.0.113.7",
  });
});

test.each([
  [{ traceparent: traceparent(0, "00") }, []],
  [
    { "x-amzn-trace-id": "Root=1-5759e988-bd862e3fe1be46a994272793;Parent=53995c3f42cd8ad8;Sampled=1" },
    ["53995c3f42cd8ad8"],
  ],
  [{ "x-amzn-trace-id": "Root=1-5759e988-bd862e3fe1be46a994272793;Parent=53995c3f42cd8ad8;Sampled=0" }, [undefined]],
])("the headers %j give spans with the parents %j", async (headers, parents) => {
  await send(
    withInterceptors(() => 1, [tracing(), http()]),
    { headers },
  );
  expect(spans().map((span) => span.parentSpanContext?.spanId)).toEqual(parents);
});

test.each([
  ["an error that leaves", throwing(new RangeError("boom")), [], "RangeError", 1],
  ["a 500", throwing(new RangeError("boom")), [http()], "RangeError", 1],
  ["the deadline", never, [http()], "DeadlineError", 1],
  ["a returned 503", () => ({ statusCode: 503 }), [http()], "503", 0],
  ["a 404", throwing(new HttpError(404)), [http()], undefined, 0],
])("%s is recorded by the conventions", async (_, handler, later, type, exceptions) => {
  await Promise.allSettled([
    send(
      withInterceptors(handler, [tracing(), ...later]),
      {},
      handler === never ? { context: { getRemainingTimeInMillis: () => 400 } } : {},
    ),
  ]);
  const [{ status, attributes, events }] = spans();
  expect([status.code, attributes["error.type"], events.length]).toEqual([
    type ? SpanStatusCode.ERROR : SpanStatusCode.UNSET,
    type,
    exceptions,
  ]);
});

test("a record's span follows its producer and links to the batch, which flushes once for all", async () => {
  const flushes = jest.spyOn(provider, "forceFlush");
  await invoke(
    withInterceptors(
      eachRecord(() => {}, [tracing()]),
      [tracing()],
    ),
    sqsEvent([{ body: 1, attributes: { traceparent: traceparent(4) } }, { body: 2 }]),
  );
  const [followed, plain, batch] = spans();
  expect(followed).toMatchObject({
    kind: SpanKind.CONSUMER,
    attributes: { "messaging.system": "aws_sqs", "messaging.message.id": "message-0" },
    parentSpanContext: { traceId: traceIdOf(4) },
    links: [{ context: batch.spanContext() }],
  });
  expect([plain.parentSpanContext, batch.attributes["faas.trigger"]]).toEqual([batch.spanContext(), "pubsub"]);
  expect(flushes).toHaveBeenCalledTimes(1);
});

test.each([[never], [() => Promise.reject(new Error("down"))]])(
  "a flush that hangs or fails is logged, and costs no answer",
  async (forceFlush) => {
    const tracerProvider = { getTracer: () => new BasicTracerProvider().getTracer("test"), forceFlush };
    expect(
      await invoke(
        withInterceptors(() => 1, [tracing({ tracerProvider })]),
        {},
        shortOfTime,
      ),
    ).toBe(1);
    expect(console.error.mock.calls).toEqual([["Spans were not flushed:", expect.any(Error)]]);
  },
);

test("1,000 overlapping invocations each log, count and trace only their own data", async () => {
  const lines = captureLines();
  const handler = withInterceptors(
    async (_event, _context, { state }) => {
      const n = Number(state.request.query.get("n"));
      state.metrics.setProperty("n", n);
      await sleep(n % 13);
      state.log.info("working", { n });
      state.metrics.add("N", n);
      trace.getActiveSpan().setAttribute("n", n);
      if (n % 2) throw new Error(`${n}`);
    },
    [tracing(), requestLog(), metrics({ namespace: "Shop" }), http()],
  );
  const all = Array.from({ length: 1000 }, (_, n) => n);
  await Promise.all(
    all.map((n) =>
      send(
        handler,
        { query: { n: `${n}` }, headers: { traceparent: traceparent(n) } },
        { timeoutMs: 50_000, context: { awsRequestId: `${n}` } },
      ),
    ),
  );
  await provider.forceFlush();
  const sorted = (rows) => rows.sort(([a], [b]) => a - b);
  expect(
    sorted(lines.filter((line) => line.message === "working").map((line) => [line.n, line.requestId, line.traceId])),
  ).toEqual(all.map((n) => [n, `${n}`, traceIdOf(n)]));
  expect(
    sorted(lines.filter((line) => line.outcome).map((line) => [Number(line.requestId), line.error?.message])),
  ).toEqual(all.map((n) => [n, n % 2 ? `${n}` : undefined]));
  expect(sorted(lines.filter((line) => line._aws).map((line) => [line.n, line.N]))).toEqual(all.map((n) => [n, n]));
  expect(sorted(spans().map((span) => [span.attributes.n, span.spanContext().traceId, span.events.length]))).toEqual(
    all.map((n) => [n, traceIdOf(n), n % 2]),
  );
});

test.each([
  ["tracing first", (log) => withInterceptors(() => {}, [tracing(), log])],
  ["the log first", (log) => withInterceptors(() => {}, [log, tracing()])],
  [
    "a traced batch",
    (log) =>
      withInterceptors(
        eachRecord(() => {}, [log]),
        [tracing()],
      ),
  ],
])("with %s, the log's traceId is the span's", async (_, wrap) => {
  const lines = captureLines();
  const xRayTraceId = "Root=1-6789abcd-0123456789abcdef01234567;Parent=0123456789abcdef;Sampled=0";
  await invoke(wrap(requestLog()), sqsEvent([{ body: 1 }]), { context: { xRayTraceId } });
  expect(lines[0].traceId).toBe(spans()[0].spanContext().traceId);
});

test.each([
  ["aws_sqs", sqsEvent([{ body: 1 }]), "pubsub"],
  ["aws.sns", snsEvent([{ body: 1 }]), "pubsub"],
  ["aws_s3", s3Event([{ key: "a" }]), "datasource"],
  ["aws_kinesis", kinesisEvent([{ body: 1 }]), "pubsub"],
  ["aws_dynamodb", dynamoDbEvent([{}]), "datasource"],
  ["kafka", kafkaEvent([{}]), "pubsub"],
])("a record's span from %s names its operation and destination", async (system, event, trigger) => {
  await invoke(
    eachRecord(() => {}, [tracing()]),
    event,
  );
  expect(spans()[0]).toMatchObject({
    name: "process test",
    attributes: {
      "messaging.system": system,
      "messaging.operation.name": "process",
      "messaging.destination.name": "test",
      "faas.trigger": trigger,
    },
  });
});

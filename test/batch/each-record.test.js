import { jest } from "@jest/globals";
import fc from "fast-check";
import { withInterceptors } from "lambda-interceptors";
import { eachRecord, recordJson } from "lambda-interceptors/batch";
import {
  dynamoDbEvent,
  invoke,
  kafkaEvent,
  kinesisEvent,
  lambdaContext,
  s3Event,
  snsEvent,
  sqsEvent,
} from "lambda-interceptors/testing";
import { never, silence, sleep, traced } from "../support/chain.js";
import { fakeContext, finishCall, useFakeTimers } from "../support/clock.js";
import { throughPipes } from "../support/pipes.js";

const identifiers = ({ batchItemFailures }) => batchItemFailures.map(({ itemIdentifier }) => itemIdentifier);
const bodies = (...values) => values.map((value) => ({ body: JSON.stringify(value) }));
let logged;
let seen;
const failingOnX = (options) =>
  eachRecord(
    async (_record, _context, { state }) => {
      const name = state.body.name ?? state.body;
      seen.push(name);
      if (name.endsWith("x")) throw new Error(`bad ${name}`);
    },
    [recordJson()],
    options,
  );
beforeEach(() => {
  logged = silence();
  seen = [];
});
afterEach(() => jest.useRealTimers());

test("a standard queue fails only the record that threw, whatever its group, and logs it", async () => {
  const event = sqsEvent(bodies("a", "bx", "c").map((message) => ({ ...message, groupId: "tenant" })));
  expect(await invoke(failingOnX(), event)).toEqual({ batchItemFailures: [{ itemIdentifier: "message-1" }] });
  expect(seen).toEqual(["a", "bx", "c"]);
  expect(logged.mock.calls).toEqual([["Record message-1 failed:", new Error("bad bx")]]);
});

test("a FIFO queue reports the rest of a failed group, and other groups go on", async () => {
  const messages = ["A1x", "B1", "A2", "B2"].map((name) => ({ body: { name }, groupId: name[0] }));
  expect(identifiers(await invoke(failingOnX(), sqsEvent(messages, { fifo: true })))).toEqual([
    "message-0",
    "message-2",
  ]);
  expect(seen).toEqual(["A1x", "B1", "B2"]);
});

test.each([
  ["Kinesis", kinesisEvent(bodies("a", "bx", "c")), (record) => record.kinesis.sequenceNumber],
  [
    "DynamoDB",
    dynamoDbEvent(["a", "bx", "c"].map((name) => ({ newImage: { name } }))),
    (record) => record.dynamodb.SequenceNumber,
  ],
])("a %s stream stops at its first failure and reports that sequence number", async (_, event, idOf) => {
  expect(identifiers(await invoke(failingOnX(), event))).toEqual([idOf(event.Records[1])]);
  expect(seen).toEqual(["a", "bx"]);
});

test.each(["aws:kafka", "SelfManagedKafka"])("each partition from %s stops by itself", async (eventSource) => {
  const event = kafkaEvent(
    ["0a", "0x", "0c", "1a", "1b"].map((name) => ({ body: { name }, partition: Number(name[0]) })),
  );
  expect(identifiers(await invoke(failingOnX(), { ...event, eventSource }))).toEqual([
    { partition: "test-0", offset: 1 },
    { partition: "test-0", offset: 2 },
  ]);
  expect(seen.sort()).toEqual(["0a", "0x", "1a", "1b"]);
});

test("each record has its own chain; a short-circuit or a resolved error acknowledges it", async () => {
  const trace = [];
  const list = [
    traced("A", trace, { resolveError: () => "dropped" }),
    {
      preHandle: ({ event, respond, state, provide }) =>
        event.body === "skip" || state.used ? respond(undefined) : provide({ used: true }),
    },
  ];
  const handler = eachRecord(({ body }) => JSON.parse(body), list, { concurrency: 1 });
  expect(handler).toHaveLength(2);
  expect(identifiers(await invoke(handler, sqsEvent([{ body: "1" }, { body: "skip" }, { body: "{" }])))).toEqual([]);
  expect(trace.join(" ")).toBe("A.pre A.post A.send A.after A.pre A.send A.after A.pre A.resolve A.send A.after");
});

test.each([
  [undefined, 10],
  [{ concurrency: 3 }, 3],
])("with the options %j, %i records run at once", async (options, expected) => {
  let running = 0;
  const handler = async () => {
    seen.push(++running);
    await sleep(1);
    running--;
  };
  await invoke(eachRecord(handler, [], options), sqsEvent(bodies(...Array(30).fill(0))));
  expect([seen.length, Math.max(...seen)]).toEqual([30, expected]);
});

test("the work on a batch grows in step with its size", async () => {
  const touches = async (size) => {
    let count = 0;
    const counted = (record) => new Proxy(record, { get: (target, name) => ++count && target[name] });
    const messages = Array.from({ length: size }, (_, index) => ({
      body: { name: index % 10 ? "a" : "x" },
      groupId: `${index}`,
    }));
    const result = await failingOnX()(
      { Records: sqsEvent(messages, { fifo: true }).Records.map(counted) },
      lambdaContext({ timeoutMs: 60_000 }),
    );
    expect(result.batchItemFailures).toHaveLength(size / 10);
    return count;
  };
  expect(await touches(10_000)).toBeLessThanOrEqual(1000 * (await touches(10)));
});

test.each([
  [null],
  [{}],
  [{ Records: [{ EventSource: "aws:sns" }] }],
  [{ Records: [{ eventSource: "aws:s3" }] }],
  [{ deliveryStreamArn: "arn", records: [] }],
])("%j is refused", async (event) => {
  await expect(invoke(failingOnX(), event)).rejects.toThrow(
    "expected a batch from SQS, Kinesis, DynamoDB Streams or Kafka",
  );
});

test("a record with no id is refused, an empty batch succeeds, and options are checked", async () => {
  await expect(invoke(failingOnX(), { Records: [{ eventSource: "aws:sqs" }] })).rejects.toThrow(
    "record 0 has no message id",
  );
  expect(await failingOnX()({ Records: [] })).toEqual({ batchItemFailures: [] });
  expect(() => failingOnX({ concurrency: 0 })).toThrow("concurrency must be a whole number, 1 or more");
});

describe("near the deadline", () => {
  const wrappings = {
    alone: (batch) => batch,
    "under withInterceptors": (batch) => withInterceptors(batch, []),
    "called from a wrapped handler": (batch) => withInterceptors((event, context) => batch(event, context), []),
    "behind a slow interceptor with a wide margin": (batch) =>
      withInterceptors(batch, [{ preHandle: () => sleep(100).then(() => true) }], { deadlineMarginMs: 900 }),
  };
  async function finish(handler, event, timeoutMs) {
    jest.useFakeTimers({ doNotFake: ["nextTick", "queueMicrotask", "setImmediate"] });
    const context = lambdaContext({ timeoutMs });
    const ended = handler(event, context)
      .catch((error) => ({ batchItemFailures: [], error }))
      .then((result) => ({ result, leftMs: context.getRemainingTimeInMillis() }));
    await jest.runAllTimersAsync();
    return ended;
  }

  test("a record that was cut off is reported even if its error is resolved or its cleanup hangs", async () => {
    for (const interceptor of [{ resolveError: () => "fine" }, { afterCompletion: ({ error }) => error && never() }]) {
      const batch = eachRecord(({ body }) => body === "2" && never(), [interceptor]);
      const { result } = await finish(withInterceptors(batch, []), sqsEvent(bodies(1, 2, 3)), 1000);
      expect(identifiers(result)).toEqual(["message-1"]);
    }
  });

  test("records that never yield to a timer are stopped by the clock", async () => {
    let remainingMs = 2000;
    const handler = eachRecord(() => {
      remainingMs -= 1000;
    });
    expect(
      identifiers(await handler(sqsEvent(bodies(1, 2, 3)), { getRemainingTimeInMillis: () => remainingMs })),
    ).toEqual(["message-2"]);
  });

  test("every record is finished or reported, and order holds", async () => {
    const builders = {
      standard: (jobs) => sqsEvent(jobs.map((body) => ({ body }))),
      fifo: (jobs) =>
        sqsEvent(
          jobs.map((body) => ({ body, groupId: `${body.lane}` })),
          { fifo: true },
        ),
      kinesis: (jobs) => kinesisEvent(jobs.map((body) => ({ body }))),
      sns: (jobs) => snsEvent(jobs.map((body) => ({ body }))),
      s3: (jobs) => s3Event(jobs.map((job) => ({ key: JSON.stringify(job) }))),
      pipedFifo: (jobs) => throughPipes(builders.fifo(jobs)),
      pipedKinesis: (jobs) => throughPipes(builders.kinesis(jobs)),
      kafka: (jobs) => kafkaEvent(jobs.map((body) => ({ body, partition: body.lane }))),
    };
    const job = fc.record({
      lane: fc.nat(2),
      ms: fc.constantFrom(0, 7, 70, 350),
      fails: fc.nat(6).map((n) => n === 0),
    });
    const scenario = fc.record({
      source: fc.constantFrom(...Object.keys(builders)),
      wrapping: fc.constantFrom(...Object.keys(wrappings)),
      specs: fc.array(job, { maxLength: 20, size: "max" }),
      timeoutMs: fc.constantFrom(300, 1000, 4000),
      concurrency: fc.integer({ min: 1, max: 4 }),
    });
    let cutOff = 0;
    const property = fc.asyncProperty(scenario, async ({ source, wrapping, specs, timeoutMs, concurrency }) => {
      const jobs = specs.map((spec, id) => ({
        ...spec,
        id,
        lane: { standard: id, sns: id, s3: id, kinesis: 0, pipedKinesis: 0 }[source] ?? spec.lane,
      }));
      const lanePeers = ({ lane }) => jobs.filter((other) => other.lane === lane);
      const done = new Set();
      const outOfOrder = [];
      const work = async (_record, _context, { state, signal }) => {
        const body = source === "s3" ? JSON.parse(state.body.s3.object.key) : state.body;
        outOfOrder.push(...lanePeers(body).filter(({ id }) => id < body.id && !done.has(id)));
        await sleep(body.ms);
        if (signal.aborted) cutOff++;
        else if (body.fails) throw new Error("failed");
        else done.add(body.id);
      };
      const event = builders[source](jobs);
      const { result, leftMs } = await finish(
        wrappings[wrapping](eachRecord(work, [recordJson()], { concurrency })),
        event,
        timeoutMs,
      );

      const unfinished = jobs.filter(({ id }) => !done.has(id));
      const expected =
        {
          kinesis: () => unfinished.slice(0, 1).map(({ id }) => event.Records[id].kinesis.sequenceNumber),
          pipedKinesis: () => unfinished.map(({ id }) => event[id].eventID),
          sns: () => [],
          s3: () => [],
          kafka: () =>
            unfinished.map((each) => ({ partition: `test-${each.lane}`, offset: lanePeers(each).indexOf(each) })),
        }[source]?.() ?? unfinished.map(({ id }) => `message-${id}`);
      expect(identifiers(result).map(JSON.stringify).sort()).toEqual(expected.map(JSON.stringify).sort());
      const mustThrow = (source === "sns" || source === "s3") && unfinished.length > 0;
      expect(result.error?.message.split(" ")[0]).toBe(mustThrow ? `${unfinished.length}` : undefined);
      expect(outOfOrder).toEqual([]);
      expect(leftMs).toBeGreaterThan(0);
    });
    await fc.assert(property, { seed: 5, numRuns: 600 });
    expect(cutOff).toBeGreaterThan(50);
  });
});

describe("at the deadline", () => {
  useFakeTimers();

  test("the report waits for the cleanup of the records that were cut off", async () => {
    const handler = eachRecord(never, [{ afterCompletion: () => sleep(100).then(() => seen.push("cleaned")) }]);
    expect(await finishCall(handler, sqsEvent(bodies(1, 2)), fakeContext(10_000))).toMatchObject({ afterMs: 9700 });
    expect([seen, jest.getTimerCount()]).toEqual([["cleaned", "cleaned"], 0]);
  });

  test("a finished record is acknowledged though its cleanup hangs, and its signal is the only one to fire", async () => {
    const afterCompletion = ({ event, signal }) => seen.push(signal) && event.body === "2" && never();
    const ended = await finishCall(
      eachRecord(() => {}, [{ afterCompletion }]),
      sqsEvent(bodies(1, 2)),
      fakeContext(10_000),
    );
    expect(ended).toEqual({ result: { batchItemFailures: [] }, afterMs: 9750 });
    expect(seen.map(({ aborted }) => aborted)).toEqual([false, true]);
  });

  test("a batch that ends in time leaves no timer", async () => {
    await eachRecord(async () => {})(sqsEvent(bodies(1, 2)), fakeContext());
    expect(jest.getTimerCount()).toBe(0);
  });
});

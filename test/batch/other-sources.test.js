import { createHash } from "node:crypto";
import { withInterceptors } from "lambda-interceptors";
import { eachRecord, recordJson } from "lambda-interceptors/batch";
import { eventJson } from "lambda-interceptors/event";
import {
  dynamoDbEvent,
  eventBridgeEvent,
  invoke,
  kafkaEvent,
  kinesisEvent,
  s3Event,
  snsEvent,
  sqsEvent,
} from "lambda-interceptors/testing";
import { z } from "zod";
import { printed, silence, sleep } from "../support/chain.js";
import { block, fakeContext, finishCall, useFakeTimers } from "../support/clock.js";
import { throughPipes } from "../support/pipes.js";

let logged;
let seen;
beforeEach(() => {
  logged = silence();
  seen = [];
});

/** Notes each body, and fails the records that have an x in theirs. */
function run(event, options, jsonOptions) {
  const handle = (_record, _context, { state }) => {
    seen.push(state.body);
    if (state.body === "x" || state.body?.name === "x") throw Object.assign(new Error("bad x"), { token: "tok-1" });
  };
  return invoke(eachRecord(handle, [recordJson(undefined, jsonOptions)], options), event);
}
const bodies = (...values) => values.map((value) => ({ body: JSON.stringify(value) }));
const identifiers = ({ batchItemFailures }) => batchItemFailures.map(({ itemIdentifier }) => itemIdentifier);

describe("where a report would be ignored, a failed record fails the invocation", () => {
  test.each([
    ["SNS", snsEvent(bodies("a", "x", "c")), {}, ["a", "x", "c"], "1 of 3"],
    ["SQS with failBatch", sqsEvent(bodies("a", "x", "c")), { failBatch: true }, ["a", "x", "c"], "1 of 3"],
    ["Kafka with failBatch", kafkaEvent(bodies("a", "x", "c")), { failBatch: true }, ["a", "x"], "2 of 3"],
    ["Kafka through Pipes", kafkaEvent(bodies("a", "x", "c")).records["test-0"], {}, ["a", "x"], "2 of 3"],
  ])("from %s", async (_, event, options, expected, count) => {
    const error = await run(event, options).catch((thrown) => thrown);
    expect([error.message, error.cause.message, seen]).toEqual([
      `${count} records did not finish: bad x`,
      "bad x",
      expected,
    ]);
    expect(Object.keys(error)).toEqual([]);
  });

  test("and with no failure it succeeds", async () => {
    expect(await run(snsEvent(bodies("a")), { failBatch: true })).toEqual({ batchItemFailures: [] });
  });
});

test("an S3 record's body is the record with its key decoded, and the event stays as it came", async () => {
  const event = s3Event([{ key: "a b+c/é%20.pdf", bucket: "receipts" }]);
  const before = JSON.stringify(event);
  await eachRecord((_record, _context, { state }) => seen.push(state.body), [recordJson()])(event);
  expect(seen).toMatchObject([
    { eventName: "ObjectCreated:Put", s3: { bucket: { name: "receipts" }, object: { key: "a b+c/é%20.pdf" } } },
  ]);
  expect(JSON.stringify(event)).toBe(before);
  await expect(
    invoke(
      eachRecord(() => Promise.reject(new Error("down"))),
      event,
    ),
  ).rejects.toThrow("1 of 1 records");
  expect(logged.mock.calls[0][0]).toBe("Record receipts/a+b%2Bc/%C3%A9%2520.pdf failed:");
});

test("S3's test message is acknowledged, and its notification through SNS is decoded", async () => {
  const probe = { Service: "Amazon S3", Event: "s3:TestEvent" };
  await run(probe);
  await run(
    snsEvent([{ body: probe }, { body: { ...s3Event([{ key: "a b" }]), more: 1 } }, { body: { Records: [1] } }]),
  );
  expect(seen).toMatchObject([{ Records: [{ s3: { object: { key: "a b" } } }], more: 1 }, { Records: [1] }]);
});

describe("through Pipes", () => {
  const names = ["a", "x", "c"].map((name) => ({ name }));

  test.each([
    ["SQS", sqsEvent(bodies(...names)), ["message-1"]],
    ["Kinesis", kinesisEvent(bodies(...names)), [1, 2].map((n) => `shardId-000000000000:${10n ** 40n + BigInt(n)}`)],
    ["DynamoDB", dynamoDbEvent(names.map((newImage) => ({ newImage }))), ["change-1", "change-2"]],
  ])("%s reports all that is unfinished, by the id that Pipes reads", async (_, event, expected) => {
    expect(identifiers(await run(throughPipes(event)))).toEqual(expected);
  });

  test("a parsed body is read, an empty array succeeds, and other arrays are refused", async () => {
    await run([{ ...sqsEvent(bodies(1)).Records[0], body: { name: "a" } }]);
    expect([seen, await run([])]).toEqual([[{ name: "a" }], { batchItemFailures: [] }]);
    for (const event of [
      [{ name: "a" }],
      [...sqsEvent(bodies(1)).Records, ...snsEvent(bodies(1)).Records],
      { Records: kafkaEvent(bodies(1)).records["test-0"] },
    ]) {
      await expect(run(event)).rejects.toThrow("expected a batch");
    }
  });
});

test.each([[{ count: "2" }], [undefined]])("a tumbling window gets its state %j back", async (state) => {
  const event = { ...kinesisEvent(bodies("a")), window: { start: "a", end: "b" }, state };
  expect(await run(event)).toEqual({ batchItemFailures: [], state: state ?? {} });
});

describe("a KPL aggregate", () => {
  const field = (number, content) => {
    const { length } = Buffer.from(content);
    const size = length < 128 ? [length] : [128 + (length % 128), length >> 7];
    return Buffer.concat([Buffer.from([number * 8 + 2, ...size]), Buffer.from(content)]);
  };
  const sealed = (...fields) => {
    const message = Buffer.concat(fields);
    return Buffer.concat([Buffer.from("f3899ac2", "hex"), message, createHash("md5").update(message).digest()]);
  };
  const inner = (value, indexes = [8, 0]) =>
    field(3, Buffer.concat([Buffer.from(indexes), field(3, JSON.stringify(value))]));
  const aggregate = (...values) => sealed(field(1, "key"), ...values.map((value) => inner(value)));
  const deaggregating = (...records) => run(kinesisEvent(records.map((body) => ({ body }))), { deaggregate: true });

  test("runs a chain for each record in it, in order, beside plain records", async () => {
    const long = "b".repeat(300);
    expect(identifiers(await deaggregating(aggregate("a", long), '"c"', aggregate()))).toEqual([]);
    expect(seen).toEqual(["a", long, "c"]);
  });

  test("is reported as a whole if one of them fails", async () => {
    const event = kinesisEvent([{ body: aggregate("a", "x", "c") }]);
    expect(identifiers(await run(event, { deaggregate: true }))).toEqual([event.Records[0].kinesis.sequenceNumber]);
    expect(identifiers(await run(throughPipes(event), { deaggregate: true }))).toEqual([event.Records[0].eventID]);
    expect(seen).toEqual(["a", "x", "a", "x"]);
  });

  test("gives each its own keys and event id", async () => {
    const body = sealed(field(1, "k0"), field(1, "k1"), field(2, "77"), inner(1), inner(2, [8, 1, 16, 0]));
    const event = kinesisEvent([{ body }]);
    await eachRecord((record) => seen.push(record), [], { deaggregate: true })(event);
    const [{ eventID, kinesis }] = event.Records;
    expect(seen.map((record) => [record.eventID, record.kinesis])).toEqual([
      [`${eventID}:0`, { ...kinesis, data: "MQ==", partitionKey: "k0", subSequenceNumber: 0 }],
      [`${eventID}:1`, { ...kinesis, data: "Mg==", partitionKey: "k1", subSequenceNumber: 1, explicitHashKey: "77" }],
    ]);
  });

  test.each([
    [Buffer.concat([aggregate("a"), Buffer.from("x")]), "its checksum is wrong"],
    [sealed(Buffer.from([26, 5, 1])), "it is cut short"],
    [sealed(Buffer.from([8, 128])), "it is cut short"],
    [sealed(Buffer.from([13, 0])), "it has a field of an unknown type"],
    [sealed(inner(1)), "a record in it has no data or no key"],
    [sealed(field(1, "key"), Buffer.from([24, 0])), "a record in it has no data or no key"],
  ])("that is damaged fails without running (%#)", async (body, problem) => {
    expect([identifiers(await deaggregating(body, '"later"')).length, seen]).toEqual([1, []]);
    expect(printed(logged)).toContain(`KPL aggregate, but ${problem}`);
  });

  test("is named, with the cure, without deaggregate, which leaves other sources alone", async () => {
    await run(kinesisEvent([{ body: aggregate("a") }]));
    expect(printed(logged)).toContain("KPL aggregate: give eachRecord() { deaggregate: true }");
    expect(identifiers(await run(sqsEvent(bodies("a", "x")), { deaggregate: true }))).toEqual(["message-1"]);
  });
});

test.each([
  ["SQS", sqsEvent([{ body: '{"n":12345678901234567891}' }])],
  [
    "SNS in SQS",
    sqsEvent([{ body: { Type: "Notification", TopicArn: "arn", Message: '{"n":12345678901234567891}' } }]),
  ],
  ["Kinesis", kinesisEvent([{ body: '{"n":12345678901234567891}' }])],
  ["DynamoDB", dynamoDbEvent([{ newImage: { n: 12345678901234567891n } }])],
])("largeIntegers keeps an id from %s exact", async (_, event) => {
  for (const largeIntegers of ["bigint", "string"]) await run(event, {}, { largeIntegers });
  expect(seen).toEqual([{ n: 12345678901234567891n }, { n: "12345678901234567891" }]);
});

test("mistakes name their owner", () => {
  expect(() => recordJson({})).toThrow("recordJson: schema must be");
  expect(() => recordJson(undefined, { largeIntegers: true })).toThrow(
    "recordJson: largeIntegers must be one of bigint, string",
  );
  expect(() => eachRecord(() => {}, [], { failBatch: 1 })).toThrow("eachRecord: failBatch must be");
});

describe("records that the deadline leaves unstarted", () => {
  useFakeTimers();
  const slow = (options) => eachRecord(() => sleep(250), [], { concurrency: 1, ...options });

  test.each([
    ["a queue", sqsEvent(bodies(1, 2, 3, 4, 5))],
    [
      "FIFO groups",
      sqsEvent(
        ["a", "a", "a", "b", "b"].map((groupId) => ({ body: 1, groupId })),
        { fifo: true },
      ),
    ],
  ])("of %s are counted in the log", async (_, event) => {
    await finishCall(slow(), event, fakeContext(1000));
    expect(logged.mock.calls.map(([message, { name }]) => [message, name])).toEqual([
      ["Record message-2 failed:", "DeadlineError"],
      ["2 records were not started, and are left for a retry:", "DeadlineError"],
    ]);
  });

  test("are counted from where a stream has got to, and fail the batch if asked", async () => {
    const blocking = eachRecord(() => block(400), [], { failBatch: true });
    const { error } = await finishCall(blocking, kinesisEvent(bodies(1, 2, 3, 4, 5)), fakeContext(1000));
    expect(error.message).toBe("3 of 5 records did not finish: Lambda's timeout is near");
    expect(logged.mock.calls.map(([message]) => message)).toEqual([
      "3 records were not started, and are left for a retry:",
    ]);
  });

  test("fail an event from SNS", async () => {
    const { error } = await finishCall(slow(), snsEvent(bodies(1, 2, 3, 4)), fakeContext(1000));
    expect(error.message).toBe("2 of 4 records did not finish: Lambda's timeout is near");
  });
});

describe("eventJson", () => {
  const read = (event, ...parameters) =>
    withInterceptors((_event, _context, { state }) => state.body, [eventJson(...parameters)])(event);
  const Order = z.object({ id: z.string().trim() });

  test.each([
    ["an EventBridge event", eventBridgeEvent({ detail: { id: " 1" } })],
    ["a direct invoke", { id: "1", detail: { id: "other" } }],
    ["JSON that was encoded twice", '\ufeff{"id":"1"}'],
  ])("reads %s", async (_, event) => {
    expect(await read(event, Order)).toEqual({ id: "1" });
  });

  test("leaves other text alone, and keeps an integer exact or refuses it", async () => {
    expect(await read("[urgent] call")).toBe("[urgent] call");
    expect(await read("[9007199254740993]", undefined, { largeIntegers: "bigint" })).toEqual([9007199254740993n]);
    await expect(read({ n: 2 ** 60 }, undefined, { largeIntegers: "bigint" })).rejects.toThrow("send it as a string");
  });

  test.each([
    [{ id: 1234 }, /^The event does not match its schema at: id$/],
    [JSON.parse('{"__proto__":{}}'), /forbidden key/],
    [JSON.parse("[".repeat(129) + "]".repeat(129)), /deeper than 128/],
  ])("refuses bad input %#", async (event, message) => {
    await expect(read(event, Order)).rejects.toThrow(message);
  });
});

test("a Kafka batch whose source is spelt aws:SelfManagedKafka is read", async () => {
  const event = { ...kafkaEvent([{ body: "a" }]), eventSource: "aws:SelfManagedKafka" };
  expect(
    await invoke(
      eachRecord(() => {}),
      event,
    ),
  ).toEqual({ batchItemFailures: [] });
});

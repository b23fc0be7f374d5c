import { gzipSync } from "node:zlib";
import { withInterceptors } from "lambda-interceptors";
import { eachRecord, recordJson } from "lambda-interceptors/batch";
import { dynamoDbEvent, invoke, kafkaEvent, kinesisEvent, sqsEvent } from "lambda-interceptors/testing";
import * as v from "valibot";
import { z } from "zod";
import { silence } from "../support/chain.js";

async function decode(event, schema) {
  const logged = silence();
  const bodies = [];
  const { batchItemFailures } = await invoke(
    eachRecord((_r, _c, { state }) => bodies.push(state.body), [recordJson(schema)]),
    event,
  );
  return { bodies, failures: batchItemFailures.length, errors: logged.mock.calls.map(([, error]) => error.message) };
}
const order = { item: "thé", quantity: 2 };
const text = JSON.stringify(order);
const viaSns = (message) => ({ Type: "Notification", TopicArn: "arn", Message: JSON.stringify(message) });

test.each([
  ["SQS", sqsEvent([{ body: order }])],
  ["SQS with a byte-order mark", sqsEvent([{ body: `\ufeff${text}` }])],
  ["SNS in SQS", sqsEvent([{ body: viaSns(order) }])],
  ["Kinesis", kinesisEvent([{ body: order }])],
  ["Kinesis in UTF-16", kinesisEvent([{ body: Buffer.from(`\ufeff${text}`, "utf16le") }])],
  ["gzip in Kinesis", kinesisEvent([{ body: gzipSync(text) }])],
  ["Kafka", kafkaEvent([{ body: order }])],
  ["a DynamoDB update", dynamoDbEvent([{ newImage: order, oldImage: { item: "old" } }])],
  ["a DynamoDB removal", dynamoDbEvent([{ oldImage: order }])],
])("it reads %s", async (_, event) => {
  expect(await decode(event, z.object({ item: z.string(), quantity: z.number() }))).toEqual({
    bodies: [order],
    failures: 0,
    errors: [],
  });
});

test("every attribute type is read, and no digit is lost", async () => {
  const NewImage = {
    all: {
      L: [
        { S: "" },
        { BOOL: false },
        { NULL: true },
        { B: "/wA=" },
        { M: { n: { N: "-1.5" } } },
        { SS: ["a"] },
        { BS: ["AA=="] },
      ],
    },
    numbers: { NS: ["0", "0.30000000000000004", "9007199254740993", "0.12345678901234567890123"] },
  };
  const { bodies } = await decode({
    Records: [{ eventSource: "aws:dynamodb", dynamodb: { SequenceNumber: "1", NewImage } }],
  });
  expect(bodies[0].all).toEqual(["", false, null, Buffer.from([255, 0]), { n: -1.5 }, ["a"], [Buffer.from([0])]]);
  expect(bodies[0].numbers).toEqual([0, 0.30000000000000004, 9007199254740993n, "0.12345678901234567890123"]);
});

test("a tombstone passes, whether its value is null or absent", async () => {
  const event = kafkaEvent([{ key: "a" }, { key: "b" }]);
  event.records["test-0"][0].value = null;
  expect((await decode(event)).bodies).toEqual([undefined, undefined]);
  expect((await decode(event, z.string().nullable())).bodies).toEqual([null, null]);
});

test("S3 keys are decoded once", async () => {
  const notification = {
    Records: ["test+file.dat", "a%3Ab%2B%2520"].map((key) => ({ eventSource: "aws:s3", s3: { object: { key } } })),
  };
  const { bodies } = await decode(sqsEvent([{ body: viaSns(notification) }]));
  expect(bodies[0].Records.map(({ s3 }) => s3.object.key)).toEqual(["test file.dat", "a:b+%20"]);
});

test.each([
  ["S3", sqsEvent([{ body: { Service: "Amazon S3", Event: "s3:TestEvent" } }])],
  ["CloudWatch Logs", kinesisEvent([{ body: gzipSync('{"messageType":"CONTROL_MESSAGE","logEvents":[]}') }])],
])("the probe that %s sends is acknowledged and skipped", async (_, event) => {
  expect(await decode(event, z.never())).toEqual({ bodies: [], failures: 0, errors: [] });
});

test.each([
  ["log data", { messageType: "DATA_MESSAGE", logEvents: [{ message: "a" }] }],
  ["a user's own control message", { messageType: "CONTROL_MESSAGE" }],
])("%s is no probe", async (_, body) => {
  expect((await decode(kinesisEvent([{ body }]))).bodies).toEqual([body]);
});

test("a byte-order mark inside a text stays, and so does an S3 record with no key", async () => {
  const bodies = ["a\ufeffb", { Records: [{ eventSource: "aws:s3", s3: { object: {} } }] }];
  expect((await decode(sqsEvent(bodies.map((body) => ({ body: JSON.stringify(body) }))))).bodies).toEqual(bodies);
});

test("a bad record fails alone, and its content stays out of the log", async () => {
  const event = sqsEvent([
    { body: "hunter2" },
    { body: { pin: "hunter2" } },
    { body: '{"__proto__":1}' },
    { body: { pin: 1 } },
  ]);
  const { bodies, failures, errors } = await decode(event, v.object({ pin: v.number() }));
  expect([bodies, failures]).toEqual([[{ pin: 1 }], 3]);
  expect(errors.sort()).toEqual([
    "The body has the forbidden key __proto__",
    "The body is not valid JSON",
    "The record does not match its schema at: pin",
  ]);
});

test("a gzip bomb fails its record", async () => {
  const { failures, errors } = await decode(kinesisEvent([{ body: gzipSync(Buffer.alloc(65 * 2 ** 20)) }]));
  expect([failures, errors]).toEqual([1, [expect.stringContaining("larger than 67108864 bytes")]]);
});

test("outside eachRecord it says where it belongs", async () => {
  await expect(
    invoke(
      withInterceptors(() => 1, [recordJson()]),
      sqsEvent([]),
    ),
  ).rejects.toThrow("list it in eachRecord()");
});

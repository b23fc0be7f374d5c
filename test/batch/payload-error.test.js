import { gzipSync } from "node:zlib";
import { withInterceptors } from "lambda-interceptors";
import { eachRecord, PayloadError, recordJson } from "lambda-interceptors/batch";
import { PayloadError as EventPayloadError, eventJson } from "lambda-interceptors/event";
import { fromMiddy } from "lambda-interceptors/middy";
import { eventBridgeEvent, invoke, kinesisEvent, sqsEvent } from "lambda-interceptors/testing";
import { z } from "zod";
import { silence, sleep, throwing } from "../support/chain.js";

beforeEach(() => silence());
const Order = z.object({ id: z.string() });

async function errorOf(event, schema = Order) {
  let seen;
  await invoke(
    eachRecord(() => {}, [{ afterCompletion: ({ error }) => (seen = error) }, recordJson(schema)]),
    event,
  );
  return seen;
}

test.each([
  ["text that is no JSON", sqsEvent([{ body: "{cut short" }])],
  ["a mismatch", sqsEvent([{ body: {} }])],
  ["a forbidden key", sqsEvent([{ body: '{"__proto__":{}}' }])],
  ["bytes that are no text", kinesisEvent([{ body: Buffer.from([0x7b, 0x22, 0xff]) }])],
  ["gzip that is cut short", kinesisEvent([{ body: gzipSync("{}").subarray(0, 12) }])],
  [
    "a bad escape in an object's key",
    sqsEvent([{ body: { Records: [{ eventSource: "aws:s3", s3: { object: { key: "%" } } }] } }]),
  ],
])("%s is a PayloadError, and still a TypeError", async (_, event) => {
  const error = await errorOf(event);
  expect(error).toBeInstanceOf(PayloadError);
  expect(error).toBeInstanceOf(TypeError);
});

test("a bug in a schema is none", async () => {
  const error = await errorOf(sqsEvent([{ body: { id: "a" } }]), Order.transform(throwing(new TypeError("a bug"))));
  expect(error.message).toBe("a bug");
  expect(error).not.toBeInstanceOf(PayloadError);
});

test("eventJson throws the same class", async () => {
  const handler = withInterceptors(() => {}, [eventJson(Order)]);
  await expect(invoke(handler, eventBridgeEvent({ detail: {} }))).rejects.toBeInstanceOf(EventPayloadError);
  expect(EventPayloadError).toBe(PayloadError);
});

test("a Kafka record from Pipes may have its partition as text", async () => {
  const record = { eventSource: "aws:kafka", topic: "orders", partition: "0", offset: 7, value: btoa('{"id":"a"}') };
  expect(await errorOf([record])).toBeUndefined();
});

test("what Middy middleware puts on the context for one record is not seen by another", async () => {
  function before({ context, event }) {
    context.customer = event.body;
    context.middyContext.customer = event.body;
  }
  const seen = [];
  async function charge({ body }, context) {
    await sleep(1);
    seen.push([body, context.customer, context.middyContext.customer, context.functionName]);
  }
  const context = { functionName: "charge", middyContext: {} };
  await invoke(eachRecord(charge, [fromMiddy({ before })]), sqsEvent([{ body: "ada" }, { body: "bob" }]), { context });
  expect(seen).toEqual([
    ["ada", "ada", "ada", "charge"],
    ["bob", "bob", "bob", "charge"],
  ]);
});

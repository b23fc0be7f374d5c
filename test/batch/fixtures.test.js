// Records as people write them by hand for a test.
import { eachRecord, recordJson } from "lambda-interceptors/batch";
import { invoke, kinesisEvent } from "lambda-interceptors/testing";
import { silence } from "../support/chain.js";

const record = { eventSource: "aws:sqs", messageId: "1", body: "{}" };
const worker = eachRecord(() => {});

test.each([
  ["no ARN", record],
  ["a FIFO queue's ARN and no attributes", { ...record, eventSourceARN: "orders.fifo" }],
])("a message with %s runs", async (_, given) => {
  expect(await invoke(worker, { Records: [given] })).toEqual({ batchItemFailures: [] });
});

test("a record with no eventSource is told so", async () => {
  await expect(invoke(worker, { Records: [record, { body: "{}" }] })).rejects.toThrow("record 1 has no eventSource");
});

test("recordJson has its name, which a trace and an error show", () => {
  expect(recordJson().name).toBe("recordJson");
});

test("data that only starts like gzip is refused by recordJson, with zlib's error as the cause", async () => {
  silence();
  const errors = [];
  const watching = { afterCompletion: ({ error }) => errors.push(error) };
  const event = kinesisEvent([{ body: Buffer.from([0x1f, 0x8b, 8, 0]) }]);
  await invoke(
    eachRecord(() => {}, [watching, recordJson()]),
    event,
  );
  expect(errors).toMatchObject([{ name: "PayloadError", cause: { code: "Z_BUF_ERROR" } }]);
});

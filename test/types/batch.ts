import type {
  Context,
  DynamoDBStreamHandler,
  Handler,
  KinesisStreamRecord,
  MSKRecord,
  S3EventRecord,
  SNSEventRecord,
  SNSHandler,
  SQSEvent,
  SQSHandler,
  SQSRecord,
} from "aws-lambda";
import { type Invocation, withInterceptors } from "lambda-interceptors";
import {
  type BatchEvent,
  type BatchRecord,
  type BatchResponse,
  eachRecord,
  type PipeKinesisRecord,
  recordJson,
} from "lambda-interceptors/batch";
import { eventJson } from "lambda-interceptors/event";
import { http } from "lambda-interceptors/http";
import { idempotent, memoryStore } from "lambda-interceptors/idempotency";
import {
  eventBridgeEvent,
  invoke,
  kafkaEvent,
  kinesisEvent,
  s3Event,
  snsEvent,
  sqsEvent,
} from "lambda-interceptors/testing";
import { z } from "zod";
import { typeOf } from "./expect.js";

declare const context: Context;
const Order = z.object({ id: z.string() });
const byMessage = idempotent({ store: memoryStore(), key: ({ event }: Invocation<SQSRecord>) => event.messageId });
const byOrder = idempotent({
  store: memoryStore(),
  key: ({ state }: Invocation<unknown, { body: { id: string } }>) => state.body.id,
  fingerprint: ({ state }) => state.body,
});

const queue = eachRecord(
  (_record: SQSRecord, _context, { state }) => typeOf(state.body).is<{ id: string }>(),
  [recordJson(Order), byOrder, byMessage],
);
export const queueHandlers: SQSHandler[] = [
  queue,
  withInterceptors(queue, []),
  withInterceptors(
    eachRecord((record: SQSRecord) => record.body),
    [],
  ),
];
typeOf((await invoke(queue, sqsEvent([]))).batchItemFailures).is<{ itemIdentifier: string }[]>();
// @ts-expect-error it is a handler for SQS
queue(kinesisEvent([]), context);

const kafka = eachRecord((record: MSKRecord) => record.offset);
typeOf((await kafka(kafkaEvent([]), context)).batchItemFailures).is<
  { itemIdentifier: { partition: string; offset: number } }[]
>();

// The record's type may also come from the declared handler type, or from an interceptor.
export const declared: SQSHandler = eachRecord((record) => record.messageId, [recordJson()]);
export const stream: DynamoDBStreamHandler = eachRecord((record) => record.dynamodb);
const implied = eachRecord((record) => record.messageId, [byMessage]);
implied({} as SQSEvent, context);
const general = eachRecord((record) => record satisfies BatchRecord, [recordJson()]);
await invoke(general, sqsEvent([]));
await invoke(withInterceptors(general, []), kafkaEvent([]));

// @ts-expect-error the body comes too late
eachRecord(() => {}, [byOrder, recordJson(Order)]);
// @ts-expect-error the interceptor is for SQS records
eachRecord((_record: KinesisStreamRecord) => {}, [byMessage]);
// @ts-expect-error a record is not a request
eachRecord((_record: SQSRecord) => {}, [http()]);
// @ts-expect-error recordJson is for one record, not the batch
withInterceptors((_event: SQSEvent) => {}, [recordJson()]);
// @ts-expect-error no record is a request
eachRecord(() => {}, [http()]);
eachRecord((_record: unknown) => {}, [recordJson()]);

// SNS, S3 and Pipes are asked for by an annotation or a declared type.
eachRecord((record) => typeOf(record).is<BatchRecord>(), [recordJson()]);
export const asReleased = (event: Parameters<typeof general>[0]): BatchEvent => event;
const topic = eachRecord((_record: SNSEventRecord, _context, { state }) => state.body.id, [recordJson(Order)]);
await invoke(topic, snsEvent([]));
// @ts-expect-error it is a handler for SNS
topic(sqsEvent([]), context);
await invoke(
  eachRecord((record: S3EventRecord) => record.s3),
  s3Event([]),
);
eachRecord((record: PipeKinesisRecord) => record.data, [recordJson()])([], context);
export const piped: Handler<SQSRecord[], BatchResponse<SQSRecord[]>> = eachRecord((record) => record.messageId);
export const notified: SNSHandler = eachRecord((record) => record.Sns);

const rule = withInterceptors(
  (_event, _context, { state }) => typeOf(state.body).is<{ id: string }>(),
  [eventJson(Order)],
);
await invoke(rule, eventBridgeEvent({ detail: { id: "1" } }));

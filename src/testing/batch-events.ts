import { createHash } from "node:crypto";
import type { DynamoDBStreamEvent, KinesisStreamEvent, MSKEvent, MSKRecord, SQSEvent } from "aws-lambda";
import { arn, awsRegion, encode } from "./event-parts.js";
import { marshall } from "./marshall.js";

/** As long as real ones, which do not fit a number. */
const sequenceNumber = (index: number) => `${10n ** 40n + BigInt(index)}`;

/**
 * An SQS batch. The ids are `message-0`, `message-1` and so on. A string body goes as it is, and other data as JSON.
 *
 * @example
 * sqsEvent([{ body: { orderId: "1" }, groupId: "ada" }], { fifo: true })
 */
export function sqsEvent(
  messages: readonly { body: unknown; groupId?: string; attributes?: Record<string, string> }[],
  { fifo = false }: { fifo?: boolean } = {},
): SQSEvent {
  const now = `${Date.now()}`;
  return {
    Records: messages.map(({ body, groupId = fifo ? "default" : undefined, attributes = {} }, index) => ({
      messageId: `message-${index}`,
      receiptHandle: `receipt-${index}`,
      body: encode(body).toString(),
      md5OfBody: createHash("md5").update(encode(body)).digest("hex"),
      attributes: {
        ApproximateReceiveCount: "1",
        SentTimestamp: now,
        SenderId: "123456789012",
        ApproximateFirstReceiveTimestamp: now,
        ...(groupId !== undefined && { MessageGroupId: groupId }),
        ...(fifo && { SequenceNumber: `${10n ** 19n + BigInt(index)}`, MessageDeduplicationId: `message-${index}` }),
      },
      messageAttributes: Object.fromEntries(
        Object.entries(attributes).map(([name, stringValue]) => [
          name,
          { stringValue, stringListValues: [], binaryListValues: [], dataType: "String" },
        ]),
      ),
      eventSource: "aws:sqs",
      eventSourceARN: arn("sqs", fifo ? "test.fifo" : "test"),
      awsRegion,
    })),
  };
}

/**
 * A batch from one Kinesis shard.
 *
 * @example
 * kinesisEvent([{ body: { clicks: 3 } }])
 */
export function kinesisEvent(records: readonly { body: unknown; partitionKey?: string }[]): KinesisStreamEvent {
  return {
    Records: records.map(({ body, partitionKey = "default" }, index) => ({
      kinesis: {
        kinesisSchemaVersion: "1.0",
        partitionKey,
        sequenceNumber: sequenceNumber(index),
        data: encode(body).toString("base64"),
        approximateArrivalTimestamp: Date.now() / 1000,
      },
      eventSource: "aws:kinesis",
      eventVersion: "1.0",
      eventID: `shardId-000000000000:${sequenceNumber(index)}`,
      eventName: "aws:kinesis:record",
      invokeIdentityArn: "arn:aws:iam::123456789012:role/test",
      eventSourceARN: arn("kinesis", "stream/test"),
      awsRegion,
    })),
  };
}

/**
 * A batch from a DynamoDB stream. The images that are given decide whether a change is an insert, an update or a removal.
 *
 * @example
 * dynamoDbEvent([{ keys: { id: "1" }, newImage: { id: "1", status: "placed" } }])
 */
export function dynamoDbEvent(
  changes: readonly { keys?: object; newImage?: object; oldImage?: object }[],
): DynamoDBStreamEvent {
  return {
    Records: changes.map(({ keys = {}, newImage, oldImage }, index) => ({
      eventID: `change-${index}`,
      eventName: !newImage ? "REMOVE" : oldImage ? "MODIFY" : "INSERT",
      eventVersion: "1.1",
      eventSource: "aws:dynamodb",
      eventSourceARN: arn("dynamodb", "table/test/stream/2026-01-01T00:00:00.000"),
      awsRegion,
      dynamodb: {
        ApproximateCreationDateTime: Math.floor(Date.now() / 1000),
        Keys: marshall(keys),
        ...(newImage && { NewImage: marshall(newImage) }),
        ...(oldImage && { OldImage: marshall(oldImage) }),
        SequenceNumber: sequenceNumber(index),
        SizeBytes: Buffer.byteLength(JSON.stringify([keys, newImage ?? {}, oldImage ?? {}].map(marshall))),
        StreamViewType: "NEW_AND_OLD_IMAGES",
      },
    })),
  };
}

/**
 * A batch from Amazon MSK. Offsets count from 0 in each partition, and a record with no body is a tombstone.
 *
 * @example
 * kafkaEvent([{ body: { clicks: 3 }, partition: 1 }, { key: "gone" }])
 */
export function kafkaEvent(
  messages: readonly {
    body?: unknown;
    key?: string;
    topic?: string;
    partition?: number;
    headers?: Record<string, string>;
  }[],
): MSKEvent {
  const records: Record<string, MSKRecord[]> = {};
  for (const { body, key, topic = "test", partition = 0, headers = {} } of messages) {
    const inOrder = records[`${topic}-${partition}`] ?? [];
    records[`${topic}-${partition}`] = inOrder;
    inOrder.push({
      topic,
      partition,
      offset: inOrder.length,
      timestamp: Date.now(),
      timestampType: "CREATE_TIME",
      ...(key !== undefined && { key: encode(key).toString("base64") }),
      ...(body !== undefined && body !== null && { value: encode(body).toString("base64") }),
      headers: Object.entries(headers).map(([name, value]) => ({ [name]: [...new Int8Array(encode(value))] })),
    } as MSKRecord);
  }
  return {
    eventSource: "aws:kafka",
    eventSourceArn: arn("kafka", "cluster/test/1"),
    bootstrapServers: "broker.example:9092",
    records,
  };
}

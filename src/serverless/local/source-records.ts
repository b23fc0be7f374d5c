// What each source of `--message` sends. Every run has new ids, as on AWS, so that a store of seen ids skips nothing.
import { randomUUID } from "node:crypto";
import type { StreamRecord } from "aws-lambda";
import { dynamoDbEvent, kafkaEvent, kinesisEvent, sqsEvent } from "../../testing/batch-events.js";
import { eventBridgeEvent, s3Event, snsEvent } from "../../testing/notification-events.js";
import type { Service } from "../framework.js";

/** Messages, and what the service says of their source. */
interface Sending {
  messages: readonly string[];
  /** Parses a message that has to be a JSON object. */
  objectIn(text: string): Record<string, unknown>;
  /** The event's settings. */
  written: Record<string, unknown>;
  /** Set if the event is written as one string. */
  shortName: string | undefined;
  arn: string | undefined;
  /** Those of the source's resource, if this service declares it. */
  properties: Record<string, unknown>;
  service: Service;
}

const bodiesOf = ({ messages }: Sending) => messages.map((body) => ({ body }));

/** Grows within a batch, and from one run to the next. */
const sequenceNumber = (index: number) => `${BigInt(Date.now()) * 10n ** 28n + BigInt(index)}`;

/** The first value in a rule's pattern that is plain text, as opposed to a prefix or another test. */
const literalIn = (values: unknown): string | undefined => [values].flat().find((value) => typeof value === "string");

function sqs(sending: Sending): object {
  const { written, shortName, arn, properties } = sending;
  const fifo =
    `${properties.FifoQueue}` === "true" || /\.fifo"/.test(JSON.stringify(written.arn ?? shortName ?? written));
  const batch = sqsEvent(bodiesOf(sending), { fifo });
  for (const record of batch.Records) {
    record.messageId = randomUUID();
    record.eventSourceARN = arn ?? record.eventSourceARN;
    if (fifo) record.attributes.MessageDeduplicationId = record.messageId;
  }
  return batch;
}

function kinesis(sending: Sending): object {
  const batch = kinesisEvent(bodiesOf(sending));
  for (const [index, record] of batch.Records.entries()) {
    record.kinesis.sequenceNumber = sequenceNumber(index);
    record.eventID = `shardId-000000000000:${record.kinesis.sequenceNumber}`;
    record.eventSourceARN = sending.arn ?? record.eventSourceARN;
  }
  return batch;
}

/** The kind of change that the first of the event's filters lets through. */
function changeFor({ written }: Sending): string {
  const names = [Object([written.filterPatterns].flat()[0]).eventName ?? "INSERT"].flat();
  return names.includes("INSERT") ? "INSERT" : (literalIn(names) ?? "INSERT");
}

function dynamoDb(sending: Sending): object {
  const { messages, objectIn, arn, properties } = sending;
  const keyNames = [properties.KeySchema ?? []].flat().map((key) => `${Object(key).AttributeName}`);
  const change = changeFor(sending);
  const batch = dynamoDbEvent(
    messages.map(objectIn).map((item) => ({
      keys: Object.fromEntries(keyNames.map((key) => [key, item[key]])),
      ...(change !== "REMOVE" && { newImage: item }),
      ...(change !== "INSERT" && { oldImage: item }),
    })),
  );
  const viewType = Object(properties.StreamSpecification).StreamViewType;
  for (const [index, record] of batch.Records.entries()) {
    record.eventID = randomUUID().replaceAll("-", "");
    record.eventSourceARN = arn ?? record.eventSourceARN;
    const stored = record.dynamodb as StreamRecord;
    stored.SequenceNumber = sequenceNumber(index);
    if (typeof viewType !== "string") continue;
    stored.StreamViewType = viewType as StreamRecord["StreamViewType"];
    if (!viewType.includes("NEW")) delete stored.NewImage;
    if (!viewType.includes("OLD")) delete stored.OldImage;
  }
  return batch;
}

function msk({ messages, written, arn }: Sending): object {
  const batch = kafkaEvent(messages.map((body) => ({ body, topic: literalIn(written.topic) ?? "test" })));
  const firstOffset = Date.now() * 1000;
  for (const record of Object.values(batch.records).flat()) record.offset += firstOffset;
  return { ...batch, eventSourceArn: arn ?? batch.eventSourceArn };
}

function sns(sending: Sending): object {
  const { written, shortName, arn } = sending;
  const notification = snsEvent(bodiesOf(sending));
  for (const { Sns } of notification.Records) {
    Sns.MessageId = randomUUID();
    Sns.TopicArn = arn ?? Sns.TopicArn.replace(/[^:]+$/, literalIn(written.topicName) ?? shortName ?? "test");
  }
  return notification;
}

/** One of the events that a wildcard stands for, by its group. */
const s3Events: Record<string, string> = {
  ObjectRemoved: "Delete",
  LifecycleExpiration: "Delete",
  ObjectRestore: "Completed",
  Replication: "OperationFailedReplication",
};

function s3({ messages: [key = ""], written, shortName, service }: Sending): object {
  const named = shortName ?? literalIn(written.bucket) ?? "test";
  const bucket = literalIn(service.provider.s3?.[named]?.name) ?? named;
  const kind = `${written.event ?? "s3:ObjectCreated:*"}`.replace(/^s3:/, "");
  const eventName = kind.replace("*", s3Events[kind.replace(":*", "")] ?? "Put");
  const notification = s3Event([{ key, eventName, bucket }]);
  for (const record of notification.Records)
    record.s3.object.sequencer = Date.now().toString(16).toUpperCase().padStart(18, "0");
  return notification;
}

function schedule({ messages: [text = ""], objectIn, written }: Sending): object {
  const detail = objectIn(text);
  const detailType = "Scheduled Event";
  return written.method === "scheduler"
    ? eventBridgeEvent({ detail: JSON.stringify(detail), source: "aws.scheduler", detailType })
    : eventBridgeEvent({ detail, source: "aws.events", detailType });
}

function eventBridge(sending: Sending): object {
  const {
    messages: [text = ""],
    objectIn,
    written,
  } = sending;
  if (written.schedule !== undefined) return schedule(sending);
  const pattern = Object(written.pattern);
  return eventBridgeEvent({
    detail: objectIn(text),
    source: literalIn(pattern.source) ?? "test",
    detailType: literalIn(pattern["detail-type"]) ?? "Test event",
  });
}

/** By the source's key in serverless.yml. */
export const builders = {
  sqs,
  stream: (sending: Sending): object =>
    (sending.written.type ?? sending.arn?.split(":")[2]) === "kinesis" ? kinesis(sending) : dynamoDb(sending),
  kafka: (sending: Sending): object => ({
    ...msk(sending),
    eventSource: "SelfManagedKafka",
    eventSourceArn: undefined,
  }),
  msk,
  sns,
  s3,
  eventBridge,
  schedule,
};

import type {
  DynamoDBRecord,
  KinesisStreamRecord,
  KinesisStreamRecordPayload,
  MSKRecord,
  S3EventRecord,
  SNSEventRecord,
  SQSRecord,
} from "aws-lambda";

/** One record of a batch from a queue or a stream. */
export type BatchRecord = SQSRecord | KinesisStreamRecord | DynamoDBRecord | MSKRecord;

/** A Kinesis record as EventBridge Pipes delivers it: flat, with no `kinesis` member. */
export type PipeKinesisRecord = Omit<KinesisStreamRecord, "kinesis"> & KinesisStreamRecordPayload;

/** The other records that `eachRecord` reads. A handler for one says so in its annotation. */
export type OtherRecord = SNSEventRecord | S3EventRecord | PipeKinesisRecord;

/** A record with its source, and its id in that source. */
export type KnownRecord = { id: string | undefined } & (
  | { source: "sqs"; record: SQSRecord }
  | { source: "kinesis"; record: KinesisStreamRecord | PipeKinesisRecord }
  | { source: "dynamodb"; record: DynamoDBRecord }
  | { source: "kafka"; record: MSKRecord }
  | { source: "sns"; record: SNSEventRecord }
  | { source: "s3"; record: S3EventRecord }
);

/** A Kinesis record's data, key and sequence number, wherever it has them. */
export const kinesisPayloadOf = (record: KinesisStreamRecord | PipeKinesisRecord): KinesisStreamRecordPayload =>
  (record as KinesisStreamRecord).kinesis ?? record;

/** Tells which source a value is a record of, if any. */
export function identifyRecord(value: unknown): KnownRecord | undefined {
  const record = (value ?? {}) as SQSRecord &
    KinesisStreamRecord &
    DynamoDBRecord &
    MSKRecord &
    SNSEventRecord &
    S3EventRecord;
  const { eventSource } = record;
  if (eventSource === "aws:sqs") return { source: "sqs", record, id: record.messageId };
  if (eventSource === "aws:kinesis") return { source: "kinesis", record, id: kinesisPayloadOf(record).sequenceNumber };
  if (eventSource === "aws:dynamodb") return { source: "dynamodb", record, id: record.dynamodb?.SequenceNumber };
  if (eventSource === "aws:s3" && record.s3?.object) {
    return { source: "s3", record, id: `${record.s3.bucket?.name}/${record.s3.object.key}` };
  }
  if (record.EventSource === "aws:sns" && record.Sns) return { source: "sns", record, id: record.Sns.MessageId };
  // EventBridge Pipes may write the partition as text.
  const isKafka =
    typeof record.topic === "string" && /^\d+$/.test(String(record.partition)) && record.offset !== undefined;
  return isKafka ? { source: "kafka", record, id: `${record.topic}-${record.partition}@${record.offset}` } : undefined;
}

/** What SNS wraps a message in, unless the subscription has raw delivery. */
export interface SnsEnvelope {
  Message: string;
  MessageAttributes?: Record<string, { Value?: string } | undefined>;
}

/** Whether a parsed SQS body is an SNS envelope. */
export function isSnsEnvelope(body: unknown): body is SnsEnvelope {
  const { Type, TopicArn, Message } = (body ?? {}) as Record<string, unknown>;
  return Type === "Notification" && typeof TopicArn === "string" && typeof Message === "string";
}

/** Whether an event is in EventBridge's envelope. */
export function isEventBridgeEvent(event: unknown): event is { id?: string; detail: unknown } {
  const members = Object(event);
  return typeof members["detail-type"] === "string" && typeof members.source === "string" && "detail" in members;
}

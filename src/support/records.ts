import type { DynamoDBRecord, KinesisStreamRecord, MSKRecord, SelfManagedKafkaRecord, SQSRecord } from "aws-lambda";

/** One record of a batch, from any source that `eachRecord` reads. */
export type BatchRecord = SQSRecord | KinesisStreamRecord | DynamoDBRecord | MSKRecord | SelfManagedKafkaRecord;

/** A record with its source, and its id in that source. */
export type KnownRecord = { id: string | undefined } & (
  | { source: "sqs"; record: SQSRecord }
  | { source: "kinesis"; record: KinesisStreamRecord }
  | { source: "dynamodb"; record: DynamoDBRecord }
  | { source: "kafka"; record: MSKRecord }
);

/** Tells which source a value is a record of, if any. */
export function identifyRecord(value: unknown): KnownRecord | undefined {
  const record = (value ?? {}) as SQSRecord & KinesisStreamRecord & DynamoDBRecord & MSKRecord;
  if (record.eventSource === "aws:sqs") return { source: "sqs", record, id: record.messageId };
  if (record.eventSource === "aws:kinesis") return { source: "kinesis", record, id: record.kinesis?.sequenceNumber };
  if (record.eventSource === "aws:dynamodb") return { source: "dynamodb", record, id: record.dynamodb?.SequenceNumber };
  const isKafka =
    typeof record.topic === "string" && typeof record.partition === "number" && record.offset !== undefined;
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

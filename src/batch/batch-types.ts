import type {
  DynamoDBRecord,
  DynamoDBStreamEvent,
  KinesisStreamEvent,
  MSKEvent,
  S3Event,
  SNSEvent,
  SQSEvent,
  SQSRecord,
} from "aws-lambda";
import type { BatchRecord, PipeKinesisRecord } from "../payloads/records.js";

/** A batch from a queue or a stream, which is what a handler with no annotation is taken to be for. */
export type BatchEvent =
  | SQSEvent
  | KinesisStreamEvent
  | DynamoDBStreamEvent
  | MSKEvent
  // Kafka outside MSK, for which older versions of `@types/aws-lambda` have no type.
  | { eventSource: "SelfManagedKafka"; bootstrapServers: string; records: MSKEvent["records"] };

/** Any event that `eachRecord` reads. Pipes sends a bare array. */
export type AnyBatchEvent = BatchEvent | SNSEvent | S3Event | SQSRecord[] | DynamoDBRecord[] | PipeKinesisRecord[];

/** How Kafka's report names a record. */
export type KafkaIdentifier = { partition: string; offset: number };

/** The partial batch response for a type of event. */
export interface BatchResponse<Event = BatchEvent> {
  batchItemFailures: { itemIdentifier: Event extends { records: object } ? KafkaIdentifier : string }[];
  /** A tumbling window's state, as it came. */
  state?: Record<string, string>;
}

/** The records of a type of event. */
export type RecordOf<Event> = Event extends { Records: (infer Each)[] }
  ? Each
  : Event extends { records: Record<string, (infer Each)[]> }
    ? Each
    : Event extends (infer Each)[]
      ? Each
      : never;

/** The event types whose records a handler accepts. */
export type BatchesOf<Each, Event> = Event extends unknown ? (RecordOf<Event> extends Each ? Event : never) : never;

/** The events, beyond queues and streams, that a handler's annotation asks for. */
export type OtherBatchesOf<Each> = BatchRecord extends Each
  ? never
  : BatchesOf<Exclude<Each, BatchRecord>, SNSEvent | S3Event | PipeKinesisRecord[]>;

/** What the function gives. SNS and S3 ignore it, and Lambda's types for their handlers allow nothing else. */
// biome-ignore lint/suspicious/noConfusingVoidType: those types say Promise<void>
export type ResultFor<Event> = [Event] extends [SNSEvent | S3Event] ? void : BatchResponse<Event>;

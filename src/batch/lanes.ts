import type {
  DynamoDBStreamEvent,
  KinesisStreamEvent,
  MSKEvent,
  SelfManagedKafkaEvent,
  SQSEvent,
  SQSRecord,
} from "aws-lambda";
import { identifyRecord } from "../support/records.js";

/** Any event that `eachRecord` reads. */
export type BatchEvent = SQSEvent | KinesisStreamEvent | DynamoDBStreamEvent | MSKEvent | SelfManagedKafkaEvent;

type KafkaIdentifier = { partition: string; offset: number };

/** The partial batch response for a type of event. */
export interface BatchResponse<Event = BatchEvent> {
  batchItemFailures: { itemIdentifier: Event extends { records: object } ? KafkaIdentifier : string }[];
}

/** One record on its way through a batch. */
export interface Item {
  record: unknown;
  identifier: string | KafkaIdentifier;
  finished: boolean;
}

/** A batch, split by what must stay in order. */
export interface Batch {
  /** In the event's order. */
  items: Item[];
  /** Each runs in order and stops at its first failure. Different lanes may run side by side. */
  lanes: Item[][];
  /** Whether the source resumes from the first failure, so that there is no need to list the rest. */
  checkpointed: boolean;
}

function kafkaBatch({ records }: MSKEvent): Batch {
  const lanes = Object.entries(records).map(([partition, inOrder]) =>
    inOrder.map((record) => ({ record, identifier: { partition, offset: Number(record.offset) }, finished: false })),
  );
  return { items: lanes.flat(), lanes, checkpointed: false };
}

/** One lane for each message group. */
function fifoLanes(items: Item[]): Item[][] {
  const lanes = new Map<string | undefined, Item[]>();
  for (const item of items) {
    const group = (item.record as SQSRecord).attributes?.MessageGroupId;
    if (!lanes.get(group)?.push(item)) lanes.set(group, [item]);
  }
  return [...lanes.values()];
}

function recordsBatch(records: unknown[]): Batch {
  const first = identifyRecord(records[0]);
  const items = records.map((record, index) => {
    const known = identifyRecord(record);
    if (!known || known.source !== first?.source || known.source === "kafka") throw unsupported();
    // Lambda retries the whole batch for an empty identifier, so such a record could not fail alone.
    if (!known.id) throw new TypeError(`eachRecord: record ${index} has no message id or sequence number`);
    return { record, identifier: known.id, finished: false };
  });
  if (first?.source !== "sqs") return { items, lanes: [items], checkpointed: true };
  // Only the name tells a FIFO queue: standard queues carry group ids too.
  const fifo = first.record.eventSourceARN?.endsWith(".fifo");
  return { items, lanes: fifo ? fifoLanes(items) : items.map((item) => [item]), checkpointed: false };
}

const unsupported = () => new TypeError("eachRecord: expected a batch from SQS, Kinesis, DynamoDB Streams or Kafka");

/** Splits an event into lanes, and refuses an event from any other source. */
export function readBatch(event: unknown): Batch {
  const { eventSource, records, Records } = (event ?? {}) as Record<string, unknown>;
  if ((eventSource === "aws:kafka" || eventSource === "SelfManagedKafka") && records)
    return kafkaBatch(event as MSKEvent);
  if (Array.isArray(Records)) return recordsBatch(Records);
  throw unsupported();
}

/** Reports what is not finished, in the form that the batch's source reads. */
export function report({ items, checkpointed }: Batch): BatchResponse {
  const unfinished = items.filter(({ finished }) => !finished);
  const listed = checkpointed ? unfinished.slice(0, 1) : unfinished;
  return { batchItemFailures: listed.map(({ identifier }) => ({ itemIdentifier: identifier })) };
}

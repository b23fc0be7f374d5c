import type { DynamoDBStreamEvent, KinesisStreamEvent, MSKEvent, SelfManagedKafkaEvent, SQSEvent } from "aws-lambda";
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

function recordsBatch(records: unknown[]): Batch {
  const source = identifyRecord(records[0])?.source;
  const lanes = new Map<unknown, Item[]>();
  const items = records.map((record, index) => {
    const known = identifyRecord(record);
    if (!known || known.source !== source || source === "kafka") throw unsupported();
    // Lambda retries the whole batch for an empty identifier, so such a record could not fail alone.
    if (!known.id) throw new TypeError(`eachRecord: record ${index} has no message id or sequence number`);
    const item = { record, identifier: known.id, finished: false };
    let key: unknown;
    // Only the name tells a FIFO queue: standard queues carry group ids too.
    if (known.source === "sqs")
      key = known.record.eventSourceARN?.endsWith(".fifo") ? known.record.attributes?.MessageGroupId : item;
    if (!lanes.get(key)?.push(item)) lanes.set(key, [item]);
    return item;
  });
  return { items, lanes: [...lanes.values()], checkpointed: source !== "sqs" };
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

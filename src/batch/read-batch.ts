import type { MSKEvent, SQSRecord } from "aws-lambda";
import { identifyRecord, type KnownRecord } from "../payloads/records.js";
import type { KafkaIdentifier } from "./batch-types.js";

/** One record on its way through a batch. */
export interface Item {
  record: unknown;
  /** What the report calls it. */
  identifier: string | KafkaIdentifier;
  finished: boolean;
  /** Why it failed. It is set from the start for a record that cannot be read, which is then not run. */
  error?: Error | undefined;
}

/** A batch, split by what must stay in order. */
export interface Batch {
  /** In the event's order. */
  items: Item[];
  /** Each runs in order and stops at its first failure. Different lanes may run side by side. */
  lanes: Item[][];
  /** Which unfinished records the source wants listed. One that takes no report learns of a failure only by an error. */
  reports: "all" | "first" | "none";
}

const unsupported = () =>
  new TypeError(
    "eachRecord: expected a batch from SQS, Kinesis, DynamoDB Streams or Kafka, directly or through EventBridge Pipes, or an event from SNS or S3",
  );

const sourceless = (index: number) =>
  new TypeError(
    `eachRecord: expected a batch, but record ${index} has no eventSource, such as "aws:sqs". To build an event, use sqsEvent from lambda-interceptors/testing, or serverless invoke local --message`,
  );

function kafkaBatch({ records }: MSKEvent): Batch {
  const lanes = Object.entries(records).map(([partition, inOrder]) =>
    inOrder.map((record) => ({ record, identifier: { partition, offset: Number(record.offset) }, finished: false })),
  );
  return { items: lanes.flat(), lanes, reports: "all" };
}

/** One lane for each message group. */
function fifoLanes(items: Item[]): Item[][] {
  const lanes = new Map<string | undefined, Item[]>();
  for (const item of items) {
    const group = (item.record as SQSRecord).attributes?.MessageGroupId;
    const lane = lanes.get(group) ?? [];
    lane.push(item);
    lanes.set(group, lane);
  }
  return [...lanes.values()];
}

/** Pipes names a stream's record by its event id, where Lambda takes its sequence number. */
function identifierOf({ source, record, id }: KnownRecord, isPipe: boolean): string | undefined {
  return isPipe && (source === "kinesis" || source === "dynamodb") ? record.eventID : id;
}

function recordsBatch(records: unknown[], isPipe: boolean): Batch {
  const first = identifyRecord(records[0]);
  const items = records.map((record, index) => {
    const known = identifyRecord(record);
    if (!known && !Object(record).eventSource && !Object(record).EventSource) throw sourceless(index);
    if (!known || known.source !== first?.source || (known.source === "kafka" && !isPipe)) throw unsupported();
    const identifier = identifierOf(known, isPipe);
    // Lambda retries the whole batch for an empty identifier, so such a record could not fail alone.
    if (!identifier) throw new TypeError(`eachRecord: record ${index} has no message id or sequence number`);
    return { record, identifier, finished: false };
  });
  const sideBySide = () => items.map((item) => [item]);
  switch (first?.source) {
    case "sqs":
      // Only the name tells a FIFO queue: standard queues carry group ids too.
      return {
        items,
        lanes: first.record.eventSourceARN?.endsWith(".fifo") ? fifoLanes(items) : sideBySide(),
        reports: "all",
      };
    case "sns":
    case "s3":
      return { items, lanes: sideBySide(), reports: "none" };
    case "kafka":
      return { items, lanes: [items], reports: "none" };
    default:
      // Lambda resumes a stream from the first record listed. Pipes promises only to retry those that are listed.
      return { items, lanes: [items], reports: isPipe ? "all" : "first" };
  }
}

/** Splits an event into lanes, and refuses an event from any other source. */
export function readBatch(event: unknown): Batch {
  if (Array.isArray(event)) return recordsBatch(event, true);
  const { eventSource, records, Records, Event } = Object(event);
  const isKafka = ["aws:kafka", "SelfManagedKafka", "aws:SelfManagedKafka"].includes(eventSource);
  if (isKafka && records) return kafkaBatch(event as MSKEvent);
  if (Array.isArray(Records)) return recordsBatch(Records, false);
  if (Event === "s3:TestEvent") return recordsBatch([], false);
  throw unsupported();
}

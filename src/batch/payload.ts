import type { S3EventRecord } from "aws-lambda";
import { decodeText } from "../payloads/decode-text.js";
import { type JsonOptions, parseJson } from "../payloads/parse-json.js";
import { PayloadError, refusePayload } from "../payloads/payload-error.js";
import { identifyRecord, isSnsEnvelope, type KnownRecord, kinesisPayloadOf } from "../payloads/records.js";
import { isGzip } from "../utils/bytes.js";
import { isAggregate } from "./deaggregate.js";
import { unmarshall } from "./unmarshall.js";

/** Stands for a message that AWS sends only to see whether the destination is reachable. */
export const probe: unique symbol = Symbol();

const maxUnzippedBytes = 64 * 1024 * 1024;

/** CloudWatch Logs gzips what it puts on a stream. */
function unzipped(bytes: Buffer): Buffer {
  if (!isGzip(bytes)) return bytes;
  try {
    return process.getBuiltinModule("node:zlib").gunzipSync(bytes, { maxOutputLength: maxUnzippedBytes });
  } catch (cause) {
    throw new PayloadError(`The record cannot be unzipped: ${(cause as Error).message}`, { cause });
  }
}

const fromText = (text: string, options: JsonOptions) => parseJson(text.replace(/^\ufeff/, ""), refusePayload, options);

const fromBytes = (bytes: Buffer, options: JsonOptions) =>
  fromText(decodeText(unzipped(bytes), undefined, refusePayload), options);

/** S3 form-encodes the key, so as it comes it names no object. */
function withDecodedKey(record: S3EventRecord): S3EventRecord {
  const { s3 } = record;
  if (typeof s3.object.key !== "string") return record;
  try {
    const key = decodeURIComponent(s3.object.key.replaceAll("+", " "));
    return { ...record, s3: { ...s3, object: { ...s3.object, key } } };
  } catch (cause) {
    throw new PayloadError("The object's key has a bad percent-escape", { cause });
  }
}

/** A queue's or a topic's message, which may be a notification from S3. */
function fromMessage(message: unknown): unknown {
  const { Event, Records } = Object(message);
  if (Event === "s3:TestEvent") return probe;
  if (!Array.isArray(Records)) return message;
  const decoded = Records.map((record) => (identifyRecord(record)?.source === "s3" ? withDecodedKey(record) : record));
  return { ...(message as object), Records: decoded };
}

function fromSqs(body: unknown, options: JsonOptions): unknown {
  // An input transformer of Pipes can hand the body over parsed.
  const outer = typeof body === "string" ? fromText(body, options) : body;
  return fromMessage(isSnsEnvelope(outer) ? fromText(outer.Message, options) : outer);
}

function fromKinesis(base64: string, options: JsonOptions): unknown {
  const data = Buffer.from(base64, "base64");
  if (isAggregate(data)) throw new TypeError("The record is a KPL aggregate: give eachRecord() { deaggregate: true }");
  const body = fromBytes(data, options);
  const { messageType, logEvents } = Object(body);
  return messageType === "CONTROL_MESSAGE" && logEvents ? probe : body;
}

/** A record's payload as data: `undefined` if it has none, or `probe`. */
export function payloadOf({ source, record }: KnownRecord, options: JsonOptions): unknown {
  switch (source) {
    case "sqs":
      return fromSqs(record.body, options);
    case "sns":
      return fromMessage(fromText(record.Sns.Message, options));
    case "s3":
      return withDecodedKey(record);
    case "kinesis":
      return fromKinesis(kinesisPayloadOf(record).data, options);
    case "kafka":
      return typeof record.value === "string" ? fromBytes(Buffer.from(record.value, "base64"), options) : undefined;
    case "dynamodb": {
      const image = record.dynamodb?.NewImage ?? record.dynamodb?.OldImage;
      return image && unmarshall(image, options);
    }
  }
}

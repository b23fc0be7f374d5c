import { decodeText } from "../support/decode-text.js";
import { parseJson } from "../support/parse-json.js";
import { isSnsEnvelope, type KnownRecord } from "../support/records.js";
import type { Refuse } from "../support/refuse.js";
import { unmarshall } from "./unmarshall.js";

/** Stands for a message that AWS sends only to see whether the destination is reachable. */
export const probe: unique symbol = Symbol();

const maxUnzippedBytes = 64 * 1024 * 1024;

const refuse: Refuse = (_status, message) => new TypeError(message);

const fromText = (text: string) => parseJson(text.replace(/^\ufeff/, ""), refuse);

/** CloudWatch Logs gzips what it puts on a stream. */
function unzipped(bytes: Buffer): Buffer {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  return process.getBuiltinModule("node:zlib").gunzipSync(bytes, { maxOutputLength: maxUnzippedBytes });
}

const fromBase64 = (data: string) => fromText(decodeText(unzipped(Buffer.from(data, "base64")), undefined, refuse));

interface FromAws {
  Event?: string;
  messageType?: string;
  logEvents?: unknown;
  Records?: ({ eventSource?: string; s3?: { object?: { key?: string } } } | null)[];
}

function fromSqs(text: string): unknown {
  const outer = fromText(text);
  const body = (isSnsEnvelope(outer) ? fromText(outer.Message) : outer) as FromAws | null;
  if (body?.Event === "s3:TestEvent") return probe;
  for (const notification of Array.isArray(body?.Records) ? body.Records : []) {
    const object = notification?.eventSource === "aws:s3" ? notification.s3?.object : undefined;
    // S3 form-encodes the key, so as it comes it names no object.
    if (object?.key) object.key = decodeURIComponent(object.key.replaceAll("+", " "));
  }
  return body;
}

/** A record's payload as data: `undefined` if it has none, or `probe`. */
export function payloadOf({ source, record }: KnownRecord): unknown {
  if (source === "sqs") return fromSqs(record.body);
  if (source === "kafka")
    return record.value === null || record.value === undefined ? undefined : fromBase64(record.value);
  if (source === "dynamodb") {
    const image = record.dynamodb?.NewImage ?? record.dynamodb?.OldImage;
    return image && unmarshall(image);
  }
  const body = fromBase64(record.kinesis.data) as FromAws | null;
  return body?.messageType === "CONTROL_MESSAGE" && body.logEvents ? probe : body;
}

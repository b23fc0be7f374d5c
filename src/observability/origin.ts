import type { Invocation } from "../chain/invocation.js";
import { requestOf } from "../http/request/read-request.js";
import type { HttpRequest } from "../http/request/request.js";
import { identifyRecord, isSnsEnvelope, type KnownRecord, type SnsEnvelope } from "../support/records.js";

/** Headers or message attributes, by lower-case name. */
export type Carrier = Readonly<Record<string, string | undefined>>;

/** Where an invocation came from. It is read from the event, so that it does not matter where `http()` is listed. */
export interface Origin {
  request?: HttpRequest;
  record?: KnownRecord;
  carrier: Carrier;
}

type Pair = readonly [name: string, value: unknown];

const snsAttributes = (message: SnsEnvelope | undefined): Pair[] =>
  Object.entries(message?.MessageAttributes ?? {}).map(([name, attribute]) => [name, attribute?.Value]);

function envelopeIn(body = ""): SnsEnvelope | undefined {
  try {
    const parsed = body.includes('"MessageAttributes"') && JSON.parse(body);
    return isSnsEnvelope(parsed) ? parsed : undefined;
  } catch {
    return undefined;
  }
}

function attributesOf({ source, record }: KnownRecord): Pair[] {
  if (source === "kafka") {
    const headers = (record.headers ?? []).flatMap((header) => Object.entries(header));
    return headers.map(([name, bytes]) => [name, Buffer.from(bytes ?? []).toString()]);
  }
  if (source !== "sqs") return [];
  return [
    ["x-amzn-trace-id", record.attributes?.AWSTraceHeader],
    ...snsAttributes(envelopeIn(record.body)),
    ...Object.entries(record.messageAttributes ?? {}).map(([name, attribute]): Pair => [name, attribute.stringValue]),
  ];
}

const toCarrier = (pairs: Pair[]): Carrier =>
  Object.fromEntries(
    pairs.flatMap(([name, value]) => (typeof value === "string" ? [[name.toLowerCase(), value]] : [])),
  );

function readOrigin(invocation: Invocation): Origin {
  const { event } = invocation;
  const request = requestOf(invocation);
  if (request) return { request, carrier: request.headers };
  const record = identifyRecord(event);
  if (record) return { record, carrier: toCarrier(attributesOf(record)) };
  return {
    carrier: toCarrier(snsAttributes((event as { Records?: { Sns?: SnsEnvelope }[] } | null)?.Records?.[0]?.Sns)),
  };
}

/** Reads an event of any kind. A whole batch has no carrier, since each of its records has its own. */
export function originOf(invocation: Invocation): Origin {
  try {
    return readOrigin(invocation);
  } catch {
    // A direct invocation's payload can look like a request or a record without being one.
    return { carrier: {} };
  }
}

/** The request's path, unless it cannot be decoded. */
export function pathOf(request: HttpRequest | undefined): string | undefined {
  try {
    return request?.path;
  } catch {
    return undefined;
  }
}

import type { Invocation } from "../engine/chain/invocation.js";
import { requestOf } from "../http/request/read-request.js";
import type { HttpRequest } from "../http/request/request.js";
import {
  identifyRecord,
  isEventBridgeEvent,
  isSnsEnvelope,
  type KnownRecord,
  type SnsEnvelope,
} from "../payloads/records.js";

/** Where an invocation came from. It is read from the event, so that it does not matter where `http()` is listed. */
export interface Origin {
  request?: HttpRequest;
  record?: KnownRecord;
  /** The id of an event from EventBridge. */
  eventId?: string | undefined;
  /** One header or message attribute, by its lower-case name. */
  attribute(name: string): string | undefined;
  /** The names of them all. */
  attributeNames(): string[];
}

type Pair = readonly [name: string, value: unknown];

const snsAttributes = (message: SnsEnvelope | undefined): Pair[] =>
  Object.entries(message?.MessageAttributes ?? {}).map(([name, attribute]) => [name, attribute?.Value]);

function envelopeIn(body: unknown): SnsEnvelope | undefined {
  try {
    const parsed = typeof body === "string" && body.includes('"MessageAttributes"') && JSON.parse(body);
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
  if (source === "sns") return snsAttributes(record.Sns);
  if (source !== "sqs") return [];
  return [
    ["x-amzn-trace-id", record.attributes?.AWSTraceHeader],
    ...snsAttributes(envelopeIn(record.body)),
    ...Object.entries(record.messageAttributes ?? {}).map(([name, attribute]): Pair => [name, attribute.stringValue]),
  ];
}

function carrying(pairs: Pair[]): Origin {
  const attributes = new Map<string, string>();
  for (const [name, value] of pairs) if (typeof value === "string") attributes.set(name.toLowerCase(), value);
  return { attribute: (name) => attributes.get(name), attributeNames: () => [...attributes.keys()] };
}

function readOrigin(invocation: Invocation): Origin {
  const { event } = invocation;
  const request = requestOf(invocation);
  if (request)
    return { request, attribute: (name) => request.header(name), attributeNames: () => Object.keys(request.headers) };
  const record = identifyRecord(event);
  if (record) return { record, ...carrying(attributesOf(record)) };
  if (isEventBridgeEvent(event)) return { ...carrying([]), eventId: event.id };
  return carrying(snsAttributes((event as { Records?: { Sns?: SnsEnvelope }[] } | null)?.Records?.[0]?.Sns));
}

/** Reads an event of any kind. A whole batch has no attributes, since each of its records has its own. */
export function originOf(invocation: Invocation): Origin {
  try {
    return readOrigin(invocation);
  } catch {
    // A direct invocation's payload can look like a request or a record without being one.
    return carrying([]);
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

import { type Attributes, SpanKind } from "@opentelemetry/api";
import type { Invocation } from "../../engine/chain/invocation.js";
import { contextIdsOf, functionNameOf } from "../../engine/chain/lambda-context.js";
import { targetSlot } from "../../http/routing/target.js";
import { identifyRecord, isEventBridgeEvent, type KnownRecord } from "../../payloads/records.js";
import { type Origin, pathOf } from "../origin.js";

const systems = {
  sqs: "aws_sqs",
  sns: "aws.sns",
  s3: "aws_s3",
  kinesis: "aws_kinesis",
  dynamodb: "aws_dynamodb",
  kafka: "kafka",
};

function triggerOf(event: unknown): string {
  const { Records, bootstrapServers } = Object(event);
  const first = Array.isArray(event) ? event[0] : Records?.[0];
  const source = (identifyRecord(event) ?? identifyRecord(first))?.source;
  if (source === "dynamodb" || source === "s3") return "datasource";
  return source || bootstrapServers || isEventBridgeEvent(event) ? "pubsub" : "other";
}

/** The name of the queue, topic, stream, table or bucket. */
function destinationOf({ source, record }: KnownRecord): string | undefined {
  if (source === "kafka") return record.topic;
  if (source === "s3") return record.s3.bucket?.name;
  const arn = source === "sns" ? record.Sns.TopicArn : record.eventSourceARN;
  // The resource is the bare name, or a kind and then the name.
  const [first, second] = arn?.split(":")[5]?.split("/") ?? [];
  return second ?? first;
}

/** A span's name, kind and first attributes, by OpenTelemetry's FaaS, HTTP and messaging conventions. */
export function describeSpan(
  invocation: Invocation,
  { request, record }: Origin,
): { name: string; kind: SpanKind; attributes: Attributes } {
  const { awsRequestId, invokedFunctionArn } = contextIdsOf(invocation);
  const name = functionNameOf(invocation) || "handler";
  const attributes: Attributes = {
    "cloud.provider": "aws",
    "cloud.resource_id": invokedFunctionArn,
    "faas.name": name,
    "faas.invocation_id": awsRequestId,
    "faas.coldstart": invocation.coldStart,
    "faas.trigger": request ? "http" : triggerOf(invocation.event),
  };
  if (record) {
    const system = systems[record.source];
    const destination = destinationOf(record);
    Object.assign(attributes, {
      "messaging.system": system,
      "messaging.operation.name": "process",
      "messaging.operation.type": "process",
      "messaging.destination.name": destination,
      "messaging.message.id": record.id,
    });
    return { name: `process ${destination ?? system}`, kind: SpanKind.CONSUMER, attributes };
  }
  if (!request) return { name, kind: SpanKind.SERVER, attributes };

  const route = targetSlot.get(invocation)?.route;
  // The query is left out, as it often carries tokens.
  Object.assign(attributes, {
    "http.request.method": request.method,
    "http.route": route,
    "url.path": pathOf(request),
    "url.scheme": request.header("x-forwarded-proto") ?? "https",
    "client.address": request.ip,
    "user_agent.original": request.header("user-agent"),
  });
  return { name: route ? `${request.method} ${route}` : name, kind: SpanKind.SERVER, attributes };
}

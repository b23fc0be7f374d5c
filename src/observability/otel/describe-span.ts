import { type Attributes, SpanKind } from "@opentelemetry/api";
import { internalsOf } from "../../chain/internals.js";
import type { Invocation } from "../../chain/invocation.js";
import { functionNameOf, lambdaContextOf } from "../../support/lambda-context.js";
import { identifyRecord } from "../../support/records.js";
import { type Origin, pathOf } from "../origin.js";

const systems = { sqs: "aws_sqs", kinesis: "aws_kinesis", dynamodb: "aws_dynamodb", kafka: "kafka" };

function triggerOf(event: unknown): string {
  const { Records, bootstrapServers } = (event ?? {}) as { Records?: unknown[]; bootstrapServers?: string };
  const source = (identifyRecord(event) ?? identifyRecord(Records?.[0]))?.source;
  if (source === "dynamodb") return "datasource";
  return source || bootstrapServers ? "pubsub" : "other";
}

/** A span's name, kind and first attributes, by OpenTelemetry's FaaS, HTTP and messaging conventions. */
export function describeSpan(
  invocation: Invocation,
  { request, record }: Origin,
): { name: string; kind: SpanKind; attributes: Attributes } {
  const { awsRequestId, invokedFunctionArn } = lambdaContextOf(invocation);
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
    Object.assign(attributes, {
      "messaging.system": system,
      "messaging.operation.type": "process",
      "messaging.message.id": record.id,
    });
    return { name: `process ${system}`, kind: SpanKind.CONSUMER, attributes };
  }
  if (!request) return { name, kind: SpanKind.SERVER, attributes };

  const route = internalsOf(invocation).target?.route;
  // The query is left out, as it often carries tokens.
  Object.assign(attributes, {
    "http.request.method": request.method,
    "http.route": route,
    "url.path": pathOf(request),
    "url.scheme": request.headers["x-forwarded-proto"] ?? "https",
    "client.address": request.ip,
    "user_agent.original": request.headers["user-agent"],
  });
  return { name: route ? `${request.method} ${route}` : name, kind: SpanKind.SERVER, attributes };
}

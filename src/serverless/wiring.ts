// Checks that a function's events suit what its handler does.
import { type Resource, type Serverless, SetupError } from "./framework.js";
import type { NodeFunction } from "./node-function.js";
import type { Usage } from "./usage.js";

interface RestEvent {
  async?: boolean;
  timeoutInMillis?: number;
  response?: { transferMode?: string };
}

const reportFailures = "ReportBatchItemFailures";
const defaultTimeoutSeconds = 6;
const httpApiLimitMs = 30_000;
const restLimitMs = 29_000;

/** A function's events of one type. One that is written as a string has no members. */
const eventsOf = <Event>({ section }: NodeFunction, type: string): Event[] =>
  (section.events ?? []).filter((event) => event?.[type] !== undefined).map((event) => Object(event[type]));

const isStreamed = ({ response }: RestEvent) => response?.transferMode?.toUpperCase() === "STREAM";

const readsReports = ({ Properties }: Resource) =>
  JSON.stringify(Properties?.FunctionResponseTypes ?? "").includes(reportFailures);

/** What to add to serverless.yml, if one of the function's sources would ignore its report. */
function missingLine(target: NodeFunction, serverless: Serverless): string | undefined {
  const { Resources, extensions } = serverless.service.resources ?? {};
  const prefix = serverless.getProvider("aws").naming.getNormalizedFunctionName(target.name);
  const extended = Object.entries(extensions ?? {}).filter(
    ([id, extension]) => id.startsWith(`${prefix}EventSourceMapping`) && readsReports(extension),
  );
  const lacking = ["sqs", "stream"].flatMap((type) =>
    eventsOf<{ functionResponseType?: string }>(target, type)
      .filter(({ functionResponseType }) => functionResponseType !== reportFailures)
      .map(() => type),
  );
  if (lacking.length > extended.length) {
    return `Add the last line to its event:\n\n- ${lacking[0]}:\n    arn: ...\n    functionResponseType: ${reportFailures}`;
  }
  for (const [id, resource] of Object.entries(Resources ?? {})) {
    if (resource?.Type !== "AWS::Lambda::EventSourceMapping" || readsReports(resource)) continue;
    const { FunctionName, Topics } = resource.Properties ?? {};
    const isOurs = new RegExp(`\\b${prefix}LambdaFunction\\b`).test(JSON.stringify(FunctionName ?? ""));
    if (isOurs && !Topics) return `Add to the properties of ${id}:\n\nFunctionResponseTypes: [${reportFailures}]`;
  }
  return undefined;
}

/** Refuses a function whose failed records Lambda would treat as successes. */
export function refuseLostRecords(target: NodeFunction, usage: Usage, serverless: Serverless): void {
  const cure = usage.reportsFailures && missingLine(target, serverless);
  if (!cure) return;
  throw new SetupError(
    `Function ${target.name} uses eachRecord, but its source does not read the list of failures, so records that fail would be lost. ${cure}\n\nOr give eachRecord { failBatch: true }, which retries the whole batch.`,
  );
}

function streamingWarnings(target: NodeFunction): string[] {
  const { url } = target.section;
  const cures: string[] = [];
  if (url && Object(url).invokeMode !== "RESPONSE_STREAM")
    cures.push("its URL is buffered. Set url: { invokeMode: RESPONSE_STREAM }");
  if (!eventsOf<RestEvent>(target, "http").every(isStreamed))
    cures.push("its http event is buffered. Set response: { transferMode: STREAM } on it");
  for (const type of ["httpApi", "alb"]) {
    if (eventsOf(target, type).length > 0)
      cures.push(`an ${type} event cannot stream. Use url: { invokeMode: RESPONSE_STREAM }`);
  }
  return cures.map((cure) => `Function ${target.name} streams its response, but ${cure}.`);
}

function timeoutWarnings(target: NodeFunction, { service: { provider } }: Serverless): string[] {
  const awaited = eventsOf<RestEvent>(target, "http").filter((event) => !event.async && !isStreamed(event));
  const gatewayMs = Math.min(
    ...awaited.map(({ timeoutInMillis }) => timeoutInMillis ?? provider.apiGateway?.timeoutInMillis ?? restLimitMs),
    ...eventsOf(target, "httpApi").map(() => httpApiLimitMs),
  );
  const seconds = Number(target.section.timeout ?? provider.timeout ?? defaultTimeoutSeconds);
  if (!(seconds * 1000 > gatewayMs)) return [];
  const advisedMs = Math.max(gatewayMs - 1000, gatewayMs / 2);
  return [
    `Function ${target.name} may run for ${seconds} seconds, but its gateway gives up after ${gatewayMs / 1000}. List timeout(${advisedMs}) among its interceptors, or lower the function's timeout.`,
  ];
}

/** Warnings about wiring that will work, but not as the user expects. */
export function wiringWarnings(target: NodeFunction, usage: Usage, serverless: Serverless): string[] {
  return [
    ...(usage.streams ? streamingWarnings(target) : []),
    ...(usage.hasTimeout ? [] : timeoutWarnings(target, serverless)),
  ];
}

// Checks that a function's events suit what its handler does.

import type { Serverless } from "./framework.js";
import { eventsOf, type NodeFunction } from "./node-function.js";
import type { LibraryParts } from "./package/bundle-contents.js";

interface RestEvent {
  async?: boolean;
  timeoutInMillis?: number;
  response?: { transferMode?: string };
}

const httpApiLimitMs = 30_000;
const restLimitMs = 29_000;

/** One that is written as a string has no members. */
const restEventsOf = (target: NodeFunction): RestEvent[] => eventsOf(target, "http").map(Object);

const isStreamed = ({ response }: RestEvent) => response?.transferMode?.toUpperCase() === "STREAM";

function streamingWarnings(target: NodeFunction): string[] {
  const { url } = target.section;
  const cures: string[] = [];
  if (url && Object(url).invokeMode !== "RESPONSE_STREAM")
    cures.push("its URL is buffered. Set url: { invokeMode: RESPONSE_STREAM }");
  if (!restEventsOf(target).every(isStreamed))
    cures.push("its http event is buffered. Set response: { transferMode: STREAM } on it");
  for (const type of ["httpApi", "alb"]) {
    if (eventsOf(target, type).length > 0)
      cures.push(`an ${type} event cannot stream. Use url: { invokeMode: RESPONSE_STREAM }`);
  }
  return cures.map((cure) => `Function ${target.name} has a streaming handler in its bundle, but ${cure}.`);
}

function timeoutWarnings(target: NodeFunction, { service: { provider } }: Serverless): string[] {
  const awaited = restEventsOf(target).filter((event) => !event.async && !isStreamed(event));
  const gatewayMs = Math.min(
    ...awaited.map(({ timeoutInMillis }) => timeoutInMillis ?? provider.apiGateway?.timeoutInMillis ?? restLimitMs),
    ...eventsOf(target, "httpApi").map(() => httpApiLimitMs),
  );
  const seconds = target.timeoutSeconds;
  if (!(seconds * 1000 > gatewayMs)) return [];
  const advisedMs = Math.max(gatewayMs - 1000, gatewayMs / 2);
  return [
    `Function ${target.name} may run for ${seconds} seconds, but its gateway gives up after ${gatewayMs / 1000}. List timeout(${advisedMs}) among its interceptors, or lower the function's timeout.`,
  ];
}

/** Warnings about wiring that will work, but not as the user expects. `cure` is from `cureForUnreadReports`. */
export function wiringWarnings(
  target: NodeFunction,
  parts: LibraryParts,
  cure: string | undefined,
  serverless: Serverless,
): string[] {
  const warnings: string[] = [];
  if (cure && parts.hasEachRecord) {
    warnings.push(
      `Function ${target.name} has eachRecord in its bundle, and its source does not read the list of failures. So when a record fails, the whole batch is retried. To retry only what has failed, ${cure}`,
    );
  }
  if (parts.hasStreaming || target.exportPath.at(-1) === "streamingHandler")
    warnings.push(...streamingWarnings(target));
  if (!parts.hasTimeout) warnings.push(...timeoutWarnings(target, serverless));
  return warnings;
}

import type { IncomingMessage, ServerResponse } from "node:http";
import type { APIGatewayProxyEventV2, Context } from "aws-lambda";
import type { ResponseStream } from "../http/streaming/sink.js";
import { maxTimerMs } from "../utils/duration.js";
import { aFunction, aPositiveCount, aString, check, checkOptions, type Rule } from "../utils/options.js";
import { lambdaEndpoint } from "./lambda-endpoint.js";
import { ServedRequest, type Settings } from "./served-request.js";

/** An async handler for a Function URL, buffered or streaming. */
export type ServedHandler =
  | ((event: APIGatewayProxyEventV2, context: Context, callback: never) => unknown)
  | ((event: APIGatewayProxyEventV2, responseStream: ResponseStream, context: Context) => unknown);

/** Options for `requestListener`. */
export interface ListenerOptions {
  /** The time for one request, a whole stream included. On Lambda, give the function's own. Default 30,000. */
  timeoutMs?: number | undefined;
  /** The context's `functionName`, which is part of each idempotency key. Default: Lambda's, or else `function`. */
  functionName?: string | undefined;
}

const aTimeout: Rule = {
  accepts: (value) => aPositiveCount.accepts(value) && (value as number) <= maxTimerMs,
  expected: `a whole number from 1 to ${maxTimerMs}`,
};

/** Checks what a user gave to `owner`, which may take options of its own. */
export function settingsFor(
  owner: string,
  handler: unknown,
  options: ListenerOptions,
  ownRules?: Record<string, Rule>,
): Settings {
  check(owner, "handler", handler, { ...aFunction, expected: "a function: for a router, give its handler" });
  checkOptions(owner, options, { ...ownRules, timeoutMs: aTimeout, functionName: aString });
  const { timeoutMs = 30_000, functionName = process.env.AWS_LAMBDA_FUNCTION_NAME || "function" } = options;
  return { handler: handler as Settings["handler"], timeoutMs, functionName, isOnLambda: !!lambdaEndpoint() };
}

/**
 * What `serve` does with each request, for a server of your own.
 *
 * @example
 * https.createServer(certificate, requestListener(api.handler)).listen(8443, "127.0.0.1");
 */
export function requestListener(
  handler: ServedHandler,
  options: ListenerOptions = {},
): (request: IncomingMessage, response: ServerResponse) => void {
  const settings = settingsFor("requestListener", handler, options);
  return (request, response) => new ServedRequest(request, response, settings).start();
}

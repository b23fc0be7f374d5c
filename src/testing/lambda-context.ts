import { randomUUID } from "node:crypto";
import type { Context } from "aws-lambda";
import { aCount, check } from "../utils/options.js";

/** Any of the context's own members, and the time that the function has. */
export interface ContextOptions extends Partial<Context> {
  /** Where the remaining time starts. Default 6,000, which is Serverless's default. */
  timeoutMs?: number | undefined;
}

/**
 * A context as the Node.js 24 runtime makes it, with a new request id and a remaining time that counts down.
 *
 * @example
 * await handler(event, lambdaContext({ timeoutMs: 500, functionName: "purchase" }));
 */
export function lambdaContext({ timeoutMs = 6000, ...members }: ContextOptions = {}): Context {
  check("lambdaContext", "timeoutMs", timeoutMs, aCount);
  const timeoutAt = Date.now() + timeoutMs;
  const functionName = members.functionName ?? "test-function";
  return {
    awsRequestId: randomUUID(),
    functionName,
    functionVersion: "$LATEST",
    invokedFunctionArn: `arn:aws:lambda:us-east-1:123456789012:function:${functionName}`,
    memoryLimitInMB: "1024",
    logGroupName: `/aws/lambda/${functionName}`,
    logStreamName: "[$LATEST]test",
    getRemainingTimeInMillis: () => timeoutAt - Date.now(),
    ...members,
  } as Context;
}

// A test's context may be missing, may be part of one, or may be a mock that gives a function for any member. So each member
// counts only if it has the type that Lambda gives it.
import type { Context } from "aws-lambda";
import type { Invocation } from "./invocation.js";

const textOrNothing = (value: unknown) => (typeof value === "string" ? value : undefined);

/** Lambda's own context, which a durable function's context only holds. */
export function lambdaContextOf({ context }: Pick<Invocation, "context">): Partial<Context> {
  const held = Object(context).lambdaContext;
  return (typeof held === "object" ? held : undefined) ?? context ?? {};
}

/** The ids in that context. */
export function contextIdsOf(invocation: Invocation) {
  const context: Record<string, unknown> = lambdaContextOf(invocation);
  return {
    awsRequestId: textOrNothing(context.awsRequestId),
    xRayTraceId: textOrNothing(context.xRayTraceId),
    tenantId: textOrNothing(context.tenantId),
    invokedFunctionArn: textOrNothing(context.invokedFunctionArn),
  };
}

/** The durable execution that this invocation is one run of, if the chain is inside `withDurableExecution`. */
export const durableExecutionOf = ({ context }: Invocation): string | undefined =>
  textOrNothing(Object(context).executionContext?.durableExecutionArn);

/** The time until Lambda's timeout, if the context tells it. */
export function remainingMsOf(invocation: Invocation): number | undefined {
  const remainingMs = lambdaContextOf(invocation).getRemainingTimeInMillis?.();
  return Number.isFinite(remainingMs) ? remainingMs : undefined;
}

/** The function's name, or an empty string outside Lambda. */
export const functionNameOf = (invocation: Invocation): string =>
  textOrNothing(lambdaContextOf(invocation).functionName) ?? process.env.AWS_LAMBDA_FUNCTION_NAME ?? "";

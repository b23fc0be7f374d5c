import type { Context } from "aws-lambda";
import type { Invocation } from "./invocation.js";

interface DurableContext {
  lambdaContext?: Context;
  executionContext?: { durableExecutionArn?: string };
}

/** Lambda's own context, which a durable function's context only holds. Tests may pass none, or part of one. */
export const lambdaContextOf = ({
  context,
}: Invocation): Partial<Context> & { xRayTraceId?: string; tenantId?: string | undefined } =>
  (context as DurableContext | undefined)?.lambdaContext ?? context ?? {};

/** The durable execution that this invocation is one run of, if the chain is inside `withDurableExecution`. */
export const durableExecutionOf = ({ context }: Invocation): string | undefined =>
  (context as DurableContext | undefined)?.executionContext?.durableExecutionArn;

/** The time until Lambda's timeout, if the context tells it. */
export function remainingMsOf(invocation: Invocation): number | undefined {
  const remainingMs = lambdaContextOf(invocation).getRemainingTimeInMillis?.();
  return Number.isFinite(remainingMs) ? remainingMs : undefined;
}

/** The function's name, or an empty string outside Lambda. */
export const functionNameOf = (invocation: Invocation): string =>
  lambdaContextOf(invocation).functionName ?? process.env.AWS_LAMBDA_FUNCTION_NAME ?? "";

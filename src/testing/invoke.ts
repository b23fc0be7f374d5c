import type { Context } from "aws-lambda";
import { aCount, aFunction, anObject, check, checkOptions } from "../utils/options.js";
import { lambdaContext } from "./lambda-context.js";

/** Options for a test invocation. */
export interface InvokeOptions {
  /** The function's timeout. Default 6,000. */
  timeoutMs?: number | undefined;
  /** Members to set on the context. */
  context?: Partial<Context> | undefined;
}

/** Copies a value as Lambda's wire does. */
export function throughJson<Value>(value: Value, what: string): Value {
  try {
    return JSON.parse(JSON.stringify(value) ?? "null");
  } catch (cause) {
    throw new TypeError(`The ${what} cannot be sent as JSON: ${(cause as Error).message}`, { cause });
  }
}

/** Calls `run` with a new context, and rejects as Lambda does if it is still going at the timeout. */
export async function withinTimeout<Result>(
  owner: string,
  options: InvokeOptions,
  run: (context: Context) => Result,
): Promise<Awaited<Result>> {
  checkOptions(owner, options, { timeoutMs: aCount, context: anObject });
  const { timeoutMs = 6000 } = options;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const timeout = new Promise<never>((_, reject) => {
    const message = `Task timed out after ${(timeoutMs / 1000).toFixed(2)} seconds`;
    timer = setTimeout(() => reject(Object.assign(new Error(message), { name: "Sandbox.Timedout" })), timeoutMs);
  });
  try {
    return await Promise.race([run(lambdaContext({ ...options.context, timeoutMs })), timeout]);
  } finally {
    clearTimeout(timer);
  }
}

/**
 * Calls a handler as Lambda would: the event and the result pass through JSON (so `undefined` becomes `null`), and a
 * handler that is still going at the timeout is given up on.
 *
 * @example
 * const result = await invoke(handler, { orderId: "42" }, { timeoutMs: 1000 });
 */
export async function invoke<Event, Returned>(
  handler: (event: Event, context: Context, callback: never) => Returned,
  event: NoInfer<Event>,
  options: InvokeOptions = {},
): Promise<Awaited<Returned>> {
  check("invoke", "handler", handler, aFunction);
  const call = handler as (event: Event, context: Context) => Returned;
  const result = await withinTimeout("invoke", options, (context) => call(throughJson(event, "event"), context));
  return throughJson(result, "result");
}

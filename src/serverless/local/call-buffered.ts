// Calls a handler that does not stream, by the rules of its runtime.
import type { Context } from "aws-lambda";
import { throughJson } from "../../testing/invoke.js";
import { isThenable } from "../../utils/awaitable.js";
import { rulesOf } from "../runtimes.js";
import type { Handler } from "./load-handler.js";
import { departs, type LocalFunction, warn } from "./local-function.js";

/** Lambda's 6 MB, as its own error message counts them. */
const maxResultBytes = 6_291_556;

/** Resolves when the process has nothing left to wait for. */
const idleness = () => new Promise<void>((resolve) => process.once("beforeExit", () => resolve()));

const hasOpenWork = () => process.getActiveResourcesInfo().some((kind) => /Timeout|TCP|TLS/.test(kind));

/** What the handler passes to its callback, or to `context.succeed`, `fail` or `done`. */
function answerByCallback(local: LocalFunction, context: Context) {
  const { hasCallbacks } = rulesOf(local.nodeVersion);
  let callback: (error?: unknown, result?: unknown) => void = () => {};
  const answer = new Promise((resolve, reject) => {
    function done(error?: unknown, result?: unknown): void {
      if (!hasCallbacks)
        warn(
          `Lambda on Node.js ${local.nodeVersion} has no callback, and no context.succeed, fail or done. Return a promise.`,
        );
      if (error === null || error === undefined) resolve(result);
      else reject(error);
    }
    callback = (error, result) => {
      const waits = hasCallbacks && context.callbackWaitsForEmptyEventLoop && (error ?? null) === null;
      if (!waits) done(error, result);
      else if (local.isStrict) process.prependOnceListener("beforeExit", () => done(null, result));
      else
        setImmediate(() => {
          if (hasOpenWork())
            warn(
              "Lambda would hold this answer back until every timer and connection has closed. Set context.callbackWaitsForEmptyEventLoop to false.",
            );
          done(null, result);
        });
    };
    if (!hasCallbacks && local.isStrict) return;
    context.callbackWaitsForEmptyEventLoop ??= true;
    Object.assign(context, {
      done,
      succeed: (result: unknown) => done(null, result),
      fail: (error: unknown) => done(error ?? "handled"),
    });
  });
  return { answer, parameters: hasCallbacks || !local.isStrict ? [callback] : [] };
}

async function resultOf(handler: Handler, event: unknown, context: Context, local: LocalFunction): Promise<unknown> {
  const { hasCallbacks, takesPlainResult } = rulesOf(local.nodeVersion);
  const { answer, parameters } = answerByCallback(local, context);
  const returned = handler(event, context, ...parameters);
  const answers = [answer];
  if (isThenable(returned) || (handler.length <= 2 && takesPlainResult)) {
    answers.push(Promise.resolve(returned));
  } else if (handler.length <= 2 && returned !== undefined) {
    warn(
      `Lambda on Node.js ${local.nodeVersion} answers null for a result that is no promise. Make the handler async.`,
    );
    if (!local.isStrict) answers.push(Promise.resolve(returned));
  }
  const unanswered = idleness().then(() => {
    if (!hasCallbacks)
      departs(local, "The handler has not answered, and has nothing left to wait for, so Lambda's runtime would exit.");
  });
  return Promise.race([...answers, unanswered]);
}

/** The result as Lambda would pass it on. */
export async function callBuffered(
  handler: Handler,
  event: unknown,
  context: Context,
  local: LocalFunction,
): Promise<unknown> {
  const returned = await resultOf(handler, event, context, local);
  // Serverless prints an error that is returned as it does one that is thrown.
  if (returned instanceof Error && !local.isStrict) throw returned;
  const result = throughJson(returned, "result");
  const bytes = Buffer.byteLength(JSON.stringify(result));
  if (bytes > maxResultBytes)
    departs(local, `The result has ${bytes} bytes, and Lambda takes 6 MB. Stream it, or put it in S3.`);
  return result;
}

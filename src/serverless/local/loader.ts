// Serverless loads a handler once, with `require()`, which takes no ES module with a top-level `await`. So it gets this one,
// which runs whichever bundle is the latest.
import { url as debuggerUrl } from "node:inspector";
import { isStreaming } from "../../engine/wrapping/streaming-mark.js";
import { bufferedAnswer } from "./buffered-stream.js";
import { offerStreaming } from "./call-streaming.js";
import { invokeInChild } from "./invoke-in-child.js";
import { loadHandler } from "./load-handler.js";
import type { LocalFunction } from "./local-function.js";

/** Longer than any pause in a debugger, and short enough for any timer. */
const dayMs = 86_400_000;

/** The handler that Serverless calls in place of a function's own. */
export const loaderFor =
  (local: LocalFunction) =>
  async (event: unknown, given: object, ...more: unknown[]): Promise<unknown> => {
    // A debugger that is attached to Serverless would not see the breakpoints of a child.
    const isDebugged = !local.isStrict && debuggerUrl() !== undefined;
    if (local.sends && !isDebugged) return invokeInChild(local, event, given);
    offerStreaming();
    const handler = await loadHandler(local);
    const context = local.hasNoTimeout ? { ...given, getRemainingTimeInMillis: () => dayMs } : given;
    if (isStreaming(handler)) return bufferedAnswer(handler, event, context, local);
    const result = handler(event, context, ...more);
    const answersByCallback = result === undefined && handler.length > 2;
    return answersByCallback ? new Promise(() => {}) : result;
  };

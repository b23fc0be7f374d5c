// The process in which `invoke local` runs a function. It does what Lambda's runtime would, and tells its parent.
import { printable } from "../../engine/outcome/describe-error.js";
import { isStreaming } from "../../engine/wrapping/streaming-mark.js";
import { lambdaContext } from "../../testing/lambda-context.js";
import { callBuffered } from "./call-buffered.js";
import { callStreaming, offerStreaming } from "./call-streaming.js";
import { loadHandler } from "./load-handler.js";
import type { LocalFunction } from "./local-function.js";

/** What the parent asks for. */
export interface Task {
  local: LocalFunction;
  event: unknown;
  context: object;
}

/** A failure, as we print it and as Serverless does. */
export interface Failure {
  type: "error";
  text: string;
  /** The class, message and stack of an `Error`. */
  error?: { className: string; message: string; stack: string | undefined };
  /** Anything else that was thrown. */
  value?: unknown;
}

/** The child's last word. A streaming handler has `end` in place of `result`. */
export type Ending = { type: "end" } | { type: "result"; result: unknown } | Failure;

/** What the child tells its parent, in this order. */
export type Report =
  { type: "loaded" } | { type: "head"; head: object } | { type: "chunk"; chunk: Uint8Array } | Ending;

const tell = (report: Report) => new Promise((sent) => process.send?.(report, sent));

function failureOf(thrown: unknown): Failure {
  const text = `${printable(thrown).stack}`;
  if (thrown instanceof Error) {
    return {
      type: "error",
      text,
      error: { className: thrown.constructor.name, message: thrown.message, stack: thrown.stack },
    };
  }
  try {
    return { type: "error", text, value: JSON.parse(JSON.stringify(thrown)) };
  } catch {
    return { type: "error", text };
  }
}

async function run({ local, event, context: members }: Task): Promise<Ending> {
  offerStreaming();
  const handler = await loadHandler(local);
  await tell({ type: "loaded" });
  const context = lambdaContext({ ...members, timeoutMs: local.timeoutMs });
  if (isStreaming(handler)) {
    await callStreaming(handler, event, context, local, {
      head: (head) => tell({ type: "head", head }),
      chunk: (chunk) => tell({ type: "chunk", chunk }),
    });
    return { type: "end" };
  }
  // The channel to the parent must not count as something that the handler waits for.
  process.channel?.unref();
  const result = await callBuffered(handler, event, context, local).finally(() => process.channel?.ref());
  return { type: "result", result };
}

process.on("disconnect", () => process.exit());
process.on("message", async (task: Task) => {
  const ending = await run(task).catch(failureOf);
  await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write("", done))));
  await tell(ending);
  // An idle pool or a timer must not keep the command going.
  process.exit();
});

// serverless-offline cannot stream, so a streaming handler's answer is collected for it.
import { isUtf8 } from "node:buffer";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { httpShapeOf } from "../../engine/outcome/http-shape.js";
import { callStreaming } from "./call-streaming.js";
import type { Handler } from "./load-handler.js";
import { type LocalFunction, warn } from "./local-function.js";

/** A function may run in several workers, so a file says that one of them has warned. */
function warnOnce({ name, folder }: LocalFunction): void {
  try {
    writeFileSync(join(folder, "has-warned"), "", { flag: "wx" });
  } catch {
    return;
  }
  warn(
    `${name} streams, and here its answers are buffered: each is sent when its stream has ended. invoke local --request streams.`,
  );
}

/** The whole answer, as a proxy result if the event is a request. */
export async function bufferedAnswer(
  handler: Handler,
  event: unknown,
  context: object,
  local: LocalFunction,
): Promise<unknown> {
  warnOnce(local);
  let head: { cookies?: string[]; multiValueHeaders?: object } = {};
  const chunks: Buffer[] = [];
  await callStreaming(handler, event, context, local, {
    head(given) {
      head = given;
    },
    chunk: (chunk) => chunks.push(chunk),
  });
  const bytes = Buffer.concat(chunks);
  const isBase64Encoded = !isUtf8(bytes);
  const body = bytes.toString(isBase64Encoded ? "base64" : "utf8");
  const shape = httpShapeOf(event);
  if (shape === undefined) return body;
  const { cookies, ...rest } = head;
  if (shape === "payloadV2" || !cookies?.length) return { ...head, body, isBase64Encoded };
  return { ...rest, multiValueHeaders: { ...rest.multiValueHeaders, "set-cookie": cookies }, body, isBase64Encoded };
}

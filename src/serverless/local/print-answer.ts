// The body goes to standard output, so that it can be piped, and everything else to standard error.
import { STATUS_CODES } from "node:http";
import { httpShapeOf } from "../../engine/outcome/http-shape.js";
import { proxyStatusOf } from "../../engine/outcome/status.js";
import { readResponse } from "../../testing/read-response.js";
import type { Failure } from "./child.js";
import type { LocalFunction } from "./local-function.js";

/** Says why the function has failed, and has the command exit with 1. */
export function printFailure(text: string): void {
  process.stderr.write(`${text}\n`);
  process.exitCode = 1;
}

/** What the child's handler threw, as Serverless needs it in order to print it. */
export function thrownAgain({ text, error, value }: Failure): unknown {
  if (!error) return value || text;
  const { className, message, stack } = error;
  return Object.defineProperties(new Error(message), {
    constructor: { value: { name: className } },
    stack: { value: stack },
  });
}

/** Prints the status and the headers of a proxy result. A 5xx is a failure. */
export function printHead(result: object): void {
  const { status, headers, cookies } = readResponse({ ...result, body: "" });
  const fields = [...Object.entries(headers), ...cookies.map((cookie) => ["set-cookie", cookie])];
  const lines = [
    `${status} ${STATUS_CODES[status] ?? ""}`.trim(),
    ...fields.map(([name, value]) => `${name}: ${value}`),
  ];
  process.stderr.write(`${lines.join("\n")}\n`);
  if (status >= 500) process.exitCode = 1;
}

function printResponse(result: unknown, event: unknown): void {
  // Payload format 2.0 takes a result with no status for the body of a 200.
  const isBare = Object(result).statusCode === undefined && httpShapeOf(event) === "payloadV2";
  const body = typeof result === "string" ? result : JSON.stringify(result);
  const response = isBare ? { statusCode: 200, headers: { "content-type": "application/json" }, body } : Object(result);
  if (proxyStatusOf(response) === undefined || typeof (response.body ?? "") !== "string") {
    printHead({ statusCode: 502 });
    printFailure(
      "The result is no proxy response, which needs a statusCode and a body of text. List http(), or return those.",
    );
    return;
  }
  printHead(response);
  process.stdout.write(readResponse(response).bytes);
}

/** Prints a buffered result as the caller would get it. */
export function printResult(result: unknown, event: unknown, { sends }: LocalFunction): void {
  if (sends === "request") {
    printResponse(result, event);
    return;
  }
  if (result !== null) process.stdout.write(`${JSON.stringify(result)}\n`);
  const failures = Object(result).batchItemFailures?.length;
  if (failures > 0) printFailure(`${failures} ${failures === 1 ? "record is" : "records are"} reported as failed`);
}

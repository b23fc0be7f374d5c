import { fork } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { within } from "../../utils/within.js";
import type { Ending, Report, Task } from "./child.js";
import { childOptions } from "./child-options.js";
import { type LocalFunction, warn } from "./local-function.js";
import { curesFor } from "./missing-from-zip.js";
import { printFailure, printHead, printResult, thrownAgain } from "./print-answer.js";

/** What Lambda gives a function to load, before its own timeout starts to count. */
const loadingMs = 10_000;

/** Lambda's longest timeout. A plain run goes on past the function's own, but not past this. */
const longestMs = 900_000;

/** How long the output of a process that has ended is waited for. One that it has started may keep the pipes open. */
const drainingMs = 1000;

/** Runs the child to its end, and passes a stream on as it comes. `onOutput` sees what a packaged function prints. */
async function runChild(task: Task, onOutput: (text: string) => void): Promise<Ending> {
  const { local } = task;
  const logs = local.sends === "data" ? process.stdout : process.stderr;
  const child = fork(join(import.meta.dirname, "child.js"), {
    ...childOptions(local),
    stdio: local.taskRoot ? ["ignore", "pipe", "pipe", "ipc"] : ["ignore", logs.fd, 2, "ipc"],
  });
  child.stdout?.on("data", (chunk) => onOutput(`${chunk}`)).pipe(logs);
  child.stderr?.on("data", (chunk) => onOutput(`${chunk}`)).pipe(process.stderr);

  let ending: Ending | undefined;
  const timedOut = `Task timed out after ${(local.timeoutMs / 1000).toFixed(2)} seconds`;
  function stop(): void {
    ending ??= { type: "error", text: timedOut };
    child.kill("SIGKILL");
  }
  function timeOut(): void {
    if (local.isStrict || ending) {
      stop();
    } else {
      warn(`Lambda would stop the function now: ${timedOut}`);
      timer = setTimeout(stop, longestMs);
    }
  }
  let timer = setTimeout(timeOut, loadingMs + local.timeoutMs);

  child.on("message", (report: Report) => {
    if (ending) return;
    if (report.type === "loaded") {
      clearTimeout(timer);
      timer = setTimeout(timeOut, local.timeoutMs);
    } else if (report.type === "head") {
      if (local.sends !== "message") printHead(report.head);
    } else if (report.type === "chunk") {
      process.stdout.write(report.chunk);
    } else {
      ending = report;
    }
  });
  // A child that cannot start takes no message, and says why by itself.
  child.send(task, () => {});

  const closed = new Promise((resolve) => child.on("close", resolve));
  const [code, signal] = await once(child, "exit");
  await within(drainingMs, closed);
  for (const pipe of [child.stdout, child.stderr]) pipe?.destroy();
  clearTimeout(timer);
  return (
    ending ?? {
      type: "error",
      text: `The function's process ended with ${signal ?? `the code ${code}`} before it had answered`,
    }
  );
}

/**
 * Runs a function in a process of its own. Only so can its logs be kept apart from its answer, whichever logger it uses, and
 * only so can the command end while a pool is open. It prints the answer, or for `--data` gives it to Serverless to print.
 */
export async function invokeInChild(local: LocalFunction, event: unknown, context: object): Promise<unknown> {
  const cures = new Set<string>();
  function lookForMissing(text: string): void {
    for (const cure of curesFor(text, local)) cures.add(cure);
  }
  // Serverless's context also has functions, which cannot be sent.
  const task = { local, event, context: JSON.parse(JSON.stringify(context)) };
  const ending = await runChild(task, lookForMissing);
  if (ending.type !== "end") lookForMissing(ending.type === "error" ? ending.text : JSON.stringify(ending.result));

  if (local.sends !== "data") {
    if (ending.type === "result") printResult(ending.result, event, local);
    if (ending.type === "error") printFailure(ending.text);
    // Without this, a terminal's prompt would follow the body on its line.
    if (process.stdout.isTTY) process.stdout.write("\n");
  }
  for (const cure of cures) warn(cure);
  if (local.sends !== "data" || ending.type === "end") return undefined;
  if (ending.type === "error") throw thrownAgain(ending);
  return ending.result;
}

import { execFile } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));

/** Runs a program to its end, and gives its exit code and output. */
export function run(program, parameters, { env, ...options } = {}) {
  return new Promise((resolve) => {
    const settings = { cwd: root, maxBuffer: 2 ** 26, env: { ...process.env, ...env }, ...options };
    execFile(program, parameters, settings, (error, stdout, stderr) =>
      resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    ).stdin.end();
  });
}

/** Like `run`, but gives only the output, and throws with all of it if the program fails. */
export async function output(program, parameters, options) {
  const { code, stdout, stderr } = await run(program, parameters, options);
  if (code !== 0) throw new Error(`${program} ${parameters.join(" ")} ended with ${code}\n${stdout}\n${stderr}`);
  return stdout;
}

/** Runs an ES module in a new Node process, and parses the last line it prints. */
export async function inFreshProcess(source, { flags = [], ...options } = {}) {
  const printed = await output(process.execPath, [...flags, "--input-type=module", "-e", source], options);
  return JSON.parse(printed.trim().split("\n").at(-1));
}

/** A new folder outside the checkout, removed after the test file. Call it at the top level. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "lambda-interceptors-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

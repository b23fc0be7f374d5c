// The flags that this plugin adds to `invoke local` and `offline`.
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { SetupError } from "../framework.js";

/** A command's options, as Serverless hands them to a plugin. */
export type CliOptions = Record<string, unknown>;

/** What the user has asked `invoke local` to send. */
export interface Flags {
  request: string | undefined;
  headers: string[];
  authorizer: string | undefined;
  messages: string[];
  /** From `--data` or `--path`. */
  body: Buffer | undefined;
}

/** The event that flags have asked for, and what the user should know about it. */
export interface BuiltEvent {
  event: object;
  warnings: string[];
}

const trace = { usage: "Print each hook and the handler as it runs", type: "boolean" };

// Serverless 4 refuses one value for the type "multiple", and two for "string".
const invokeFlags = {
  request: { usage: "Send a request through the function's own event, as in 'POST /orders?dry=1'", type: "string" },
  header: { usage: "A header for --request, as in 'Name: value'. May be repeated", type: "array" },
  authorizer: { usage: "What the gateway's authorizer would pass on to --request, as JSON", type: "string" },
  message: { usage: "Send a record from the function's own source. May be repeated", type: "array" },
  packaged: {
    usage: "Package the function, and run it from its zip, where no other package can be found",
    type: "boolean",
  },
  trace,
};

/** Declares the flags. Without serverless-offline, declaring its command would make that succeed and do nothing. */
export function commandsFor(hasOffline: boolean): object {
  const offline = { options: { trace }, commands: { start: { options: { trace } } } };
  return { invoke: { commands: { local: { options: invokeFlags } } }, ...(hasOffline && { offline }) };
}

/** A command line that can be pasted into a shell. */
export function commandLine(functionName: string, ...flags: [name: string, value: string][]): string {
  const written = flags.map(([name, value]) => `--${name} '${value.replaceAll("'", "'\\''")}'`);
  return ["serverless invoke local -f", functionName, ...written].join(" ");
}

/** The error for flags that do not suit a function, with the commands that would. */
export const refusal = (problem: string, ...commands: string[]): SetupError =>
  new SetupError(`${problem} Try:\n\n${commands.join("\n")}`);

function valuesOf(options: CliOptions, name: string): string[] {
  const values = [options[name] === undefined ? [] : options[name]].flat();
  // The CLI gives `true` for a flag with no value or an empty one, and then drops the flags after it.
  if (values.some((value) => typeof value !== "string" && typeof value !== "number")) {
    throw new SetupError(`--${name} needs a value that is not empty`);
  }
  return values.map(String);
}

function readBody(options: CliOptions, serviceDir: string): Buffer | undefined {
  const [[data], [path]] = [valuesOf(options, "data"), valuesOf(options, "path")];
  if (data !== undefined && path !== undefined)
    throw new SetupError("Give the body with --data or --path, and not both");
  if (path === undefined) return data === undefined ? undefined : Buffer.from(data);
  try {
    return readFileSync(resolve(serviceDir, path));
  } catch (error) {
    throw new SetupError(`--path ${path} cannot be read: ${(error as Error).message}`);
  }
}

/** The flags, or nothing if none of them asks for an event to be built. Call it before Serverless has parsed `--data`. */
export function readFlags(options: CliOptions, serviceDir: string): Flags | undefined {
  if (["request", "header", "authorizer", "message"].every((name) => options[name] === undefined)) return undefined;
  return {
    request: valuesOf(options, "request")[0],
    headers: valuesOf(options, "header"),
    authorizer: valuesOf(options, "authorizer")[0],
    messages: valuesOf(options, "message"),
    body: readBody(options, serviceDir),
  };
}

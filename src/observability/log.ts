import { ignore, isThenable } from "../chain/awaitable.js";
import { isError } from "../chain/errors.js";
import { loggable } from "./loggable.js";

/** How much a line matters. */
export type LogLevel = "debug" | "info" | "warn" | "error";

/** Writes lines that carry one invocation's ids. `fields` may also be an error. It never throws. */
export type Log = Record<LogLevel, (message: string, fields?: object) => void>;

/** Sends a line somewhere. `fields` is plain JSON data, with secrets already hidden. */
export type LogWriter = (level: LogLevel, message: string, fields: Record<string, unknown>) => unknown;

const levels = ["trace", "debug", "info", "warn", "error", "fatal"];

/** Writes a line of JSON past `console`, which in Lambda would wrap it in a line of its own. */
export function writeLine(document: object): void {
  process.stdout.write(`${JSON.stringify(document)}\n`);
}

/** The default writer. Lambda's own filter reads `level` and `timestamp`. */
export const writeToStdout: LogWriter = (level, message, fields) => {
  if (levels.indexOf(level) < levels.indexOf(process.env.AWS_LAMBDA_LOG_LEVEL?.toLowerCase() ?? "")) return;
  const head = { timestamp: new Date().toISOString(), level: level.toUpperCase(), message };
  // First for their place in the line, and last so that no field replaces them.
  writeLine({ ...head, ...fields, ...head });
};

/** A logger that adds `ids` to every line. */
export function createLog(ids: object, write: LogWriter, isSecret: (key: string) => boolean): Log {
  const at = (level: LogLevel) => (message: string, fields?: object) => {
    try {
      const safe = loggable(isError(fields) ? { error: fields } : fields, isSecret);
      const named = typeof safe === "object" && !Array.isArray(safe) ? safe : { value: safe };
      const written = write(level, String(message), { ...(fields !== undefined && named), ...ids });
      if (isThenable(written)) written.then(undefined, ignore);
    } catch {
      // A broken logger must not break the request, and there is nowhere left to say so.
    }
  };
  return { debug: at("debug"), info: at("info"), warn: at("warn"), error: at("error") };
}

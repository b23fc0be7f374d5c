import { attempt, isThenable } from "../chain/awaitable.js";
import { isError } from "../chain/errors.js";
import { printable } from "../chain/print-error.js";
import { cut } from "../support/text.js";
import { loggable, type SecretTest } from "./loggable.js";
import { timestampOf } from "./timestamp.js";

/** How much a line matters. */
export type LogLevel = "debug" | "info" | "warn" | "error";

/** Writes lines that carry one invocation's ids. `fields` may also be an error. It never throws. */
export type Log = Record<LogLevel, (message: string, fields?: object) => void>;

/** Sends a line somewhere. `fields` is plain JSON data, with secrets already hidden. */
export type LogWriter = (level: LogLevel, message: string, fields: Record<string, unknown>) => unknown;

interface Line {
  time: number;
  level: LogLevel;
  message: string;
  fields: Record<string, unknown>;
}

/** What one invocation's log is made of. */
export interface LogSettings {
  /** The ids that every line carries, as they stand when it is written. No field can take one of their names. */
  ids(): Record<string, string | undefined>;
  write: LogWriter | undefined;
  isSecret: SecretTest;
  /** Takes the promises that `write` gives, to be waited for before the function returns. */
  writes: unknown[];
  holdsDebug: boolean;
}

const levels = ["trace", "debug", "info", "warn", "error", "fatal"];
const maxTextLength = 8192;
const maxLineLength = 65_536;
const maxHeldLines = 1000;

/** Writes a line of JSON past `console`, which in Lambda would wrap it in a line of its own. */
export function writeLine(document: object): void {
  process.stdout.write(`${JSON.stringify(document)}\n`);
}

const isBelowLambdasLevel = (level: LogLevel) =>
  levels.indexOf(level) < levels.indexOf(process.env.AWS_LAMBDA_LOG_LEVEL?.toLowerCase() ?? "");

/** One invocation's log. */
export class InvocationLog {
  readonly #settings: LogSettings;
  /** The debug lines that wait for the outcome. */
  #held: Line[] | undefined;
  #dropsDebug = false;
  #hasWriterFailed = false;

  /** What handlers get. */
  readonly methods: Log = {
    debug: (message, fields) => this.add("debug", message, fields),
    info: (message, fields) => this.add("info", message, fields),
    warn: (message, fields) => this.add("warn", message, fields),
    error: (message, fields) => this.add("error", message, fields),
  };

  constructor(settings: LogSettings) {
    this.#settings = settings;
    this.#held = settings.holdsDebug ? [] : undefined;
  }

  /** Writes a line, or holds it. `prepared` are further fields, which are already safe to log. It never throws. */
  add(level: LogLevel, message: unknown, fields?: object, prepared?: object): void {
    const held = level === "debug" ? this.#held : undefined;
    if (level === "debug" && this.#dropsDebug) return;
    if (!held && !this.#settings.write && isBelowLambdasLevel(level)) return;
    const line = { time: Date.now(), level, message: textOf(message), fields: { ...this.#copy(fields), ...prepared } };
    if (!held) this.#write(line);
    else if (held.push(line) > maxHeldLines) held.shift();
  }

  /** Writes the debug lines that were held if the invocation has failed, and otherwise drops them. */
  settleDebugLines(hasFailed: boolean): void {
    const held = this.#held;
    if (!held) return;
    this.#held = undefined;
    this.#dropsDebug = !hasFailed;
    if (hasFailed) for (const line of held) this.#write(line);
  }

  #copy(fields: unknown): Record<string, unknown> {
    if (fields === undefined) return {};
    const { isSecret } = this.#settings;
    const copy = loggable(isError(fields) ? { error: fields } : fields, {
      isSecret,
      maxTextLength,
      maxLength: maxLineLength,
    });
    return typeof copy === "object" && !Array.isArray(copy) ? { ...copy } : { value: copy };
  }

  #write({ time, level, message, fields }: Line): void {
    const { write, writes, ids } = this.#settings;
    // CloudWatch takes any line with `_aws` at its root for metrics.
    const { _aws, timestamp, level: givenLevel, message: givenMessage, ...others } = fields;
    // A user's logger has its own names for these, and would let a field replace them.
    const displaced = write && { _timestamp: timestamp, _level: givenLevel, _message: givenMessage };
    const all = withoutUndefined({ ...others, ...displaced, __aws: _aws, ...ids() });
    const document = () => ({ timestamp: timestampOf(time), level: level.toUpperCase(), message, ...all });

    const written = attempt(
      () => (write ? write(level, message, all) : writeLine(document())),
      (thrown) => {
        if (!this.#hasWriterFailed) console.error("The log's writer failed:", printable(thrown));
        this.#hasWriterFailed = true;
        if (level === "error" || level === "warn") console.error(JSON.stringify(document()));
      },
    );
    if (isThenable(written)) writes.push(written);
  }
}

function textOf(message: unknown): string {
  try {
    return cut(String(message), maxTextLength);
  } catch {
    return "[Unreadable]";
  }
}

const withoutUndefined = (fields: Record<string, unknown>) =>
  Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));

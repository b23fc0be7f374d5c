import { isError } from "../engine/chain/errors.js";
import type { Invocation } from "../engine/chain/invocation.js";
import { keepAfterEnd, slot } from "../engine/chain/slot.js";
import { printable } from "../engine/outcome/describe-error.js";
import type { AlwaysThere } from "../utils/always-there.js";
import { attempt, isThenable } from "../utils/awaitable.js";
import { cut } from "../utils/text.js";
import { loggable } from "./loggable.js";
import type { SecretTest } from "./secret-keys.js";
import { timestampOf } from "./timestamp.js";

/** How much a line matters. */
export type LogLevel = "debug" | "info" | "warn" | "error";

/** Writes lines that carry one invocation's ids. `fields` may also be an error. It never throws. */
export type Log = Record<LogLevel, (message: string, fields?: object) => void>;

interface KeepingFields {
  /** Adds fields to this invocation's later lines, and to its closing line. `undefined` removes one. */
  set?(fields: object): void;
}

/** A `Log` that can also keep fields for later lines, as `state.log` and `log` can. */
export interface ScopedLog extends Log, AlwaysThere<KeepingFields> {}

/** A log that also takes an error or fields first, as `state.log` and `log` do. */
export interface EitherWayLog {
  // Apart from `ScopedLog`, whose stand-ins count on a string. These are methods, so that a plain `Log` can stand in for them.
  debug(messageOrFields: string | object, fieldsOrMessage?: object | string): void;
  info(messageOrFields: string | object, fieldsOrMessage?: object | string): void;
  warn(messageOrFields: string | object, fieldsOrMessage?: object | string): void;
  error(messageOrFields: string | object, fieldsOrMessage?: object | string): void;
}

/** Sends a line somewhere. `fields` is plain JSON data, with secrets already hidden. */
export type LogWriter = (level: LogLevel, message: string, fields: Record<string, unknown>) => unknown;

interface Line {
  time: number;
  level: LogLevel;
  message: string;
  /** The user's, already safe to log. */
  fields: Record<string, unknown>;
  /** Ours, for the closing line. */
  own: Record<string, unknown>;
}

/** What one invocation's log is made of. */
export interface LogSettings {
  /** The ids that every line carries, as they stand when it is written. */
  ids(): Record<string, string | boolean | undefined>;
  /** For every line, already safe to log. */
  fields?: Record<string, unknown> | undefined;
  write: LogWriter | undefined;
  isSecret: SecretTest;
  /** Takes the promises that `write` gives, to be waited for before the function returns. */
  writes: unknown[];
  holdsDebug: boolean;
}

/** The invocation's log, once `requestLog` or `log` has made one. After the end, it is what remains of that. */
export const logSlot = /* @__PURE__ */ slot<InvocationLog | LogRemains>("log");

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

/** With JSON logs, Lambda drops a line below its level. So a held line takes that level, and says which one it had. */
function pastLambdasFilter(line: Line): Line {
  const level = (["debug", "info", "warn"] as const).find((each) => !isBelowLambdasLevel(each)) ?? "error";
  const isFiltered = level !== "debug" && process.env.AWS_LAMBDA_LOG_FORMAT === "JSON";
  return isFiltered ? { ...line, level, own: { originalLevel: "DEBUG" } } : line;
}

/** What a callback that outlives an invocation keeps of its log. It has none of the fields from `set`. */
export class LogRemains {
  readonly settings: LogSettings;
  readonly lastingFields = {};
  dropsDebug = false;

  constructor(settings: LogSettings) {
    this.settings = settings;
  }

  /** A log for a line that comes after the end, and so may be another caller's. */
  afterEnd(): InvocationLog {
    const ids = () => ({ ...this.settings.ids(), afterEnd: true });
    const late = new InvocationLog({ ...this.settings, ids, holdsDebug: false });
    late.remains.dropsDebug = this.dropsDebug;
    return late;
  }
}

/** Makes a log the invocation's own. */
export function useLog(invocation: Invocation, log: InvocationLog): void {
  logSlot.set(invocation, log);
  keepAfterEnd(invocation, "log", log.remains);
}

/** One invocation's log. */
export class InvocationLog {
  readonly #settings: LogSettings;
  /** The debug lines that wait for the outcome. */
  #held: Line[] | undefined;
  readonly remains: LogRemains;
  #hasWriterFailed = false;
  /** What `set` has been given. */
  #lasting: Record<string, unknown>;

  /** What handlers get. */
  readonly methods: ScopedLog & EitherWayLog = {
    debug: (first, second) => this.#addEitherWay("debug", first, second),
    info: (first, second) => this.#addEitherWay("info", first, second),
    warn: (first, second) => this.#addEitherWay("warn", first, second),
    error: (first, second) => this.#addEitherWay("error", first, second),
    set: (fields: object) => this.#set(fields),
  };

  /** It starts with the fields that have been set on `earlier`. */
  constructor(settings: LogSettings, earlier?: InvocationLog | LogRemains) {
    this.#settings = settings;
    // The earlier log may hide fewer keys.
    const hidesSame = !earlier || earlier.settings.isSecret === settings.isSecret;
    this.#lasting = hidesSame ? (earlier?.lastingFields ?? {}) : this.safeCopy(earlier.lastingFields);
    this.remains = new LogRemains(settings);
    this.#held = settings.holdsDebug ? [] : undefined;
  }

  /** How it writes and what it hides, for the logs of the records inside its invocation. */
  get settings(): LogSettings {
    return this.#settings;
  }

  get lastingFields(): Record<string, unknown> {
    return this.#lasting;
  }

  /** The log for a line that comes after the end. */
  afterEnd(): InvocationLog {
    return this.remains.afterEnd();
  }

  /** Writes a line, or holds it. `own` are fields of ours, which are already safe to log. It never throws. */
  add(level: LogLevel, message: unknown, fields?: unknown, own: Record<string, unknown> = {}): void {
    const held = level === "debug" ? this.#held : undefined;
    if (level === "debug" && this.remains.dropsDebug) return;
    if (!held && !this.#settings.write && isBelowLambdasLevel(level)) return;
    const line = {
      time: Date.now(),
      level,
      message: textOf(message),
      fields: { ...this.#settings.fields, ...this.#lasting, ...this.safeCopy(fields) },
      own,
    };
    if (!held) this.#write(line);
    else if (held.push(line) > maxHeldLines) held.shift();
  }

  /** Writes the debug lines that were held if the invocation has failed, and otherwise drops them. */
  settleDebugLines(hasFailed: boolean): void {
    const held = this.#held;
    if (!held) return;
    this.#held = undefined;
    this.remains.dropsDebug = !hasFailed;
    if (hasFailed) for (const line of held) this.#write(this.#settings.write ? line : pastLambdasFilter(line));
  }

  /** An error or fields may come first, as in pino. */
  #addEitherWay(level: LogLevel, first: unknown, second: unknown): void {
    if (typeof first !== "object" || first === null) this.add(level, first, second);
    else if (typeof second === "string") this.add(level, second, first);
    else {
      const fields = { ...this.safeCopy(first), ...this.safeCopy(second) };
      const { message = "" } = Object(fields.error ?? fields.err);
      this.add(level, message, fields);
    }
  }

  #set(fields: object): void {
    const merged = { ...this.#lasting, ...this.safeCopy(fields) };
    for (const name of Object.keys(merged)) if (isUndefinedIn(fields, name)) delete merged[name];
    // Copied once more, so that the limits hold for all of them together.
    this.#lasting = this.safeCopy(merged);
  }

  /** `safeFields`, with the secrets of this log. */
  safeCopy(fields: unknown): Record<string, unknown> {
    return safeFields(fields, this.#settings.isSecret);
  }

  #write({ time, level, message, fields, own }: Line): void {
    const { write, writes, ids } = this.#settings;
    const ours = withoutUndefined({ ...own, ...ids() });
    const all = { ...withoutClashes(fields, ours), ...ours };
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

/** Fields as plain data within a line's limits, with their secrets hidden. */
export function safeFields(fields: unknown, isSecret: SecretTest): Record<string, unknown> {
  if (fields === undefined) return {};
  const copy = loggable(isError(fields) ? { error: fields } : fields, {
    isSecret,
    maxTextLength,
    maxLength: maxLineLength,
  });
  return typeof copy === "object" && !Array.isArray(copy) ? { ...copy } : { value: copy };
}

/** Names that are ours even on a line that lacks them. CloudWatch takes any line with `_aws` at its root for metrics. */
const reservedNames = ["_aws", "timestamp", "level", "message", "requestId", "traceId", "xRayTraceId", "recordId"];

/** The user's fields, with a `_` in front of each name that is one of ours. */
function withoutClashes(fields: Record<string, unknown>, ours: object): Record<string, unknown> {
  function freeName(name: string): string {
    if (!reservedNames.includes(name) && !Object.hasOwn(ours, name)) return name;
    let free = `_${name}`;
    while (Object.hasOwn(fields, free)) free = `_${free}`;
    return free;
  }
  return Object.fromEntries(Object.entries(fields).map(([name, value]) => [freeName(name), value]));
}

/** Without calling a getter, which may throw. */
function isUndefinedIn(fields: unknown, name: string): boolean {
  try {
    const member = Object.getOwnPropertyDescriptor(Object(fields), name);
    return member !== undefined && "value" in member && member.value === undefined;
  } catch {
    // A proxy can refuse even this.
    return false;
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

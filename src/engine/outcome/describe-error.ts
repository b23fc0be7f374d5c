// How this library prints errors. HTTP clients attach requests and tokens to their errors, so only chosen members are printed.
import { isError, thrownValueOf } from "../chain/errors.js";

/** What may be logged of an error. */
export interface ErrorDescription {
  name: string;
  message: string;
  code?: string | number | undefined;
  stack?: string | undefined;
  /** Another error, or the text that was given as the cause. */
  cause?: ErrorDescription | string | undefined;
  /** An `AggregateError`'s errors, or those that an ORM hung on other members. */
  errors?: (ErrorDescription | string)[] | undefined;
}

const maxErrors = 16;
const maxTextLength = 8192;

/** A getter or a proxy may throw. */
function read<Value>(get: () => Value): Value | undefined {
  try {
    return get();
  } catch {
    return undefined;
  }
}

function textOf(value: unknown): string | undefined {
  const isText = value !== undefined && value !== null && typeof value !== "object" && typeof value !== "function";
  return isText ? String(value).slice(0, maxTextLength) : undefined;
}

/** The errors among an error's own members, such as Sequelize's `parent`, or in its list of `errors`. */
function attachedErrors(error: Record<string, unknown>): unknown[] {
  const members = Object.keys(error).map((key) => read(() => error[key]));
  const listed = Array.isArray(error.errors) ? error.errors : [];
  return [...members, ...listed].filter(isError);
}

/** Describes any thrown value. It never throws. */
export function describeError(thrown: unknown, seen = new Set<unknown>()): ErrorDescription {
  // An object that was thrown in place of an Error may still have a name and a message.
  const error = Object(read(() => (isError(thrown) ? thrownValueOf(thrown) : thrown)));
  seen.add(thrown);
  const member = (key: string) => read(() => error[key]) ?? read(() => Object(thrown)[key]);
  const follow = (other: unknown) => {
    if (seen.has(other)) return "[Circular]";
    return seen.size < maxErrors ? describeError(other, seen) : "[Truncated]";
  };

  const given = member("cause");
  const attached = new Set(read(() => attachedErrors(error)));
  const cause = isError(given) ? follow(given) : textOf(given);
  const errors = [...attached].filter((other) => other !== given).slice(0, maxErrors);
  const code = member("code");
  return {
    name: textOf(member("name")) ?? "Error",
    message: textOf(member("message")) ?? textOf(thrown) ?? "",
    code: typeof code === "number" ? code : textOf(code),
    stack: textOf(member("stack")),
    cause,
    errors: errors.length > 0 ? errors.map(follow) : undefined,
  };
}

function toText(error: ErrorDescription | string): string {
  if (typeof error === "string") return error;
  const { name, message, code, stack = "", cause, errors = [] } = error;
  // Some libraries take the stack from another error, so its first line cannot be relied on.
  const frames = stack.replace(message, "").match(/\n +at .*/g) ?? [];
  const causes = cause === undefined ? errors : [cause, ...errors];
  const head = `${name}: ${message}${code === undefined ? "" : ` (code ${code})`}`;
  // A message can hold users' text, which must not pass for a line of the log's own.
  return [head.replace(/\r\n?|\n/g, "\n  | ") + frames.join(""), ...causes.map(toText)].join("\nCaused by: ");
}

/** A stand-in for `console`, which prints all of an error's members. Its stack holds the whole description. */
export function printable(thrown: unknown): Error {
  const description = describeError(thrown);
  return Object.defineProperties(new Error(description.message), {
    name: { value: description.name },
    stack: { value: toText(description) },
  });
}

/**
 * Takes the error path shortly before Lambda's timeout, or when a `timeout()` passes. It is also the `reason` of
 * `invocation.signal`.
 */
export class DeadlineError extends Error {
  /** How `exceptionHandler` knows this class in another build of the library. */
  static readonly "~class"?: string = "DeadlineError";
  override name = "DeadlineError";

  constructor(message = "Lambda's timeout is near") {
    super(message);
  }
}

/** Also recognises errors from another realm, which is what Node's own errors are inside Jest. */
export function isError(value: unknown): value is Error {
  try {
    return value instanceof Error || Object.prototype.toString.call(value) === "[object Error]";
  } catch {
    // A proxy can refuse either question.
    return false;
  }
}

const notAnError = "A non-Error was thrown";

/** The thrown value as an `Error`: itself, or a new one that has it as `cause`. */
export const toError = (thrown: unknown): Error =>
  isError(thrown) ? thrown : new Error(typeof thrown === "string" ? thrown : notAnError, { cause: thrown });

/** Undoes `toError`. */
export const thrownValueOf = (error: Error): unknown =>
  error.message === notAnError || error.message === error.cause ? error.cause : error;

/** An error about a mistake in an interceptor. */
export const interceptorError = (name: string, problem: string): TypeError =>
  new TypeError(`Interceptor ${name} ${problem}`);

const maxCauses = 16;

/** An error and then its causes, nearest first. It never throws, and a cycle ends it. */
export function causesOf(error: unknown): unknown[] {
  const causes = [error];
  try {
    for (let cause = Object(error).cause; cause !== undefined && !causes.includes(cause); cause = Object(cause).cause) {
      if (causes.push(cause) > maxCauses) break;
    }
  } catch {
    // A getter or a proxy has thrown, so the causes end here.
  }
  return causes;
}

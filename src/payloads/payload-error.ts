import type { Refuse } from "./refuse.js";

const mark: unique symbol = /* @__PURE__ */ Symbol.for("lambda-interceptors.PayloadError");

/**
 * What `recordJson` and `eventJson` throw for a payload that cannot be read or fails its schema. A retry would fail too.
 *
 * @example
 * exceptionHandler(PayloadError, (error) => (log.warn("Dropped", error), "dropped"))
 */
export class PayloadError extends TypeError {
  override name = "PayloadError";

  constructor(message?: string, options?: ErrorOptions) {
    super(message, options);
    Object.defineProperty(this, mark, { value: true });
  }

  /** Goes by a mark, so that it holds when a process has loaded both builds. A subclass is tested as usual. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: `this` is the class on the right of instanceof
    return this === PayloadError ? mark in Object(value) : Function.prototype[Symbol.hasInstance].call(this, value);
  }
}

/** Refuses input that came in no HTTP request. */
export const refusePayload: Refuse = (_status, message) => new PayloadError(message);

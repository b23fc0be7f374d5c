import type { Context } from "aws-lambda";
import type { Interceptor } from "./interceptor.js";
import type { Invocation } from "./invocation.js";

/** Options for a chain. */
export interface ChainOptions {
  /**
   * How long before Lambda's timeout the deadline falls, which is the time left for cleanup. Default 200, and never
   * more than a quarter of the time left at the start. `false` turns the deadline off.
   */
  deadlineMarginMs?: number | false | undefined;
  /** Receives what an `afterCompletion` throws, and an error for each hook that never finished. Default `console.error`. */
  onCleanupError?: ((error: Error, interceptor: Interceptor) => unknown) | undefined;
}

/** One place in a list. An interceptor that is listed twice has two. */
export interface Link {
  readonly interceptor: Interceptor;
  /** What messages and logs call it. */
  readonly name: string;
  /** Set if the interceptor is a `timeout()`. */
  readonly timeoutMs?: number | undefined;
}

/** The member in which a `timeout()` has its length. */
export const timeoutKey: unique symbol = /* @__PURE__ */ Symbol.for("lambda-interceptors.timeout");

/** What every invocation of one wrapped handler has in common. It never changes. */
export interface Plan {
  readonly handler: (event: unknown, context: Context, invocation: Invocation) => unknown;
  /** The user's own function, where `handler` only calls that. */
  readonly intercepted?: Invocation["handler"];
  readonly links: readonly Link[];
  /** One object for each Lambda handler, so a router's routes share it. */
  readonly options: ChainOptions;
}

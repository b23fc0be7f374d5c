import { type Internals, internalsOf } from "./internals.js";
import type { Invocation } from "./invocation.js";

/** An interceptor's own data for each invocation. Unlike a `WeakMap`, it also knows an invocation by its stand-in. */
export class PerInvocation<Value> {
  readonly #values = new WeakMap<Internals, Value>();

  get(invocation: Invocation): Value | undefined {
    return this.#values.get(internalsOf(invocation));
  }

  set(invocation: Invocation, value: Value): void {
    this.#values.set(internalsOf(invocation), value);
  }
}

import type { Invocation } from "./invocation.js";

/** Runs a chain so that code anywhere inside it can find its invocation. */
export type Tracker = <Value>(invocation: Invocation, run: () => Value) => Value;

/** Where the tracker is. Only `log` puts one there, so that a function which does not import that pays nothing. */
export const trackerKey: unique symbol = /* @__PURE__ */ Symbol.for("lambda-interceptors.tracker");

/** Runs a chain under the tracker, if there is one. It is global, since a process can load both builds. */
export function tracked<Value>(invocation: Invocation, run: () => Value): Value {
  const tracker = (globalThis as { [trackerKey]?: Tracker })[trackerKey];
  return tracker ? tracker(invocation, run) : run();
}

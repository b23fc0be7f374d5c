import { internalsOf } from "./internals.js";
import type { Invocation } from "./invocation.js";

/** One feature's data for each invocation. */
export interface Slot<Value> {
  get(invocation: Invocation): Value | undefined;
  set(invocation: Invocation, value: Value | undefined): void;
}

type Members = Record<string, unknown>;

/**
 * Makes a slot. Every copy of the library in a process finds the same data by the same name, earlier releases too, so neither
 * a name nor the shape of its value may change. `PerInvocation` is for data that only one interceptor reads.
 */
export function slot<Value>(name: string): Slot<Value> {
  return {
    get: (invocation) => (internalsOf(invocation) as Members)[name] as Value | undefined,
    set(invocation, value) {
      (internalsOf(invocation) as Members)[name] = value;
    },
  };
}

/** Says what the slot of this name gives to callbacks that outlive the invocation. It must hold no event, state or response. */
export function keepAfterEnd(invocation: Invocation, name: string, value: unknown): void {
  const internals = internalsOf(invocation);
  internals.kept ??= {};
  internals.kept[name] = value;
}

// One async context for each chain, through which inner chains and `log` find it.
import type { AsyncLocalStorage } from "node:async_hooks";
import { internalsOf } from "./internals.js";
import type { Invocation } from "./invocation.js";

const storageKey: unique symbol = /* @__PURE__ */ Symbol.for("lambda-interceptors.running");

/** Global, since the outer chain may come from another copy of the library. */
function storage(): AsyncLocalStorage<Invocation> {
  const global = globalThis as { [storageKey]?: AsyncLocalStorage<Invocation> };
  global[storageKey] ??= new (process.getBuiltinModule("node:async_hooks").AsyncLocalStorage)();
  return global[storageKey];
}

/** Runs work in the async context of an invocation's presence. */
export const runInside = <Input, Value>(presence: Invocation, work: (input: Input) => Value, input: Input): Value =>
  storage().run(presence, work, input);

/** The invocation whose async context this is. It may have ended, as in a callback of a connection that it opened. */
export const currentInvocation = (): Invocation | undefined => storage().getStore();

/** Whether an invocation has yet to return. */
export const isRunning = (invocation: Invocation): boolean => !internalsOf(invocation).clock?.hasEnded;

/** Work that was cut off is still inside its chain, even after that has returned, so what it calls has no time left. */
export function isAbandoned(invocation: Invocation): boolean {
  const { abandoned, invocation: own } = internalsOf(invocation);
  return abandoned !== undefined && (invocation === abandoned || invocation === own);
}

/** The innermost invocation of this async context that passes the test. */
export function findCaller(isWanted: (caller: Invocation) => boolean): Invocation | undefined {
  let caller = currentInvocation();
  while (caller && !isWanted(caller)) caller = internalsOf(caller).caller;
  return caller;
}

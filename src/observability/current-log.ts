import { internalsOf } from "../chain/internals.js";
import type { Invocation } from "../chain/invocation.js";
import { type Tracker, trackerKey } from "../chain/tracker.js";
import { identifyRecord } from "../support/records.js";
import { defaultCorrelationHeader, idsOf } from "./ids.js";
import { InvocationLog, type LogSettings, type ScopedLog } from "./log.js";
import { originOf } from "./origin.js";
import { secretKeys } from "./secret-keys.js";

/** A chain that is running, and the one in whose async context it started. */
interface Running {
  invocation: Invocation;
  outer: Running | undefined;
}

type InspectableTracker = Tracker & { current(): Running | undefined };

function makeTracker(): InspectableTracker {
  const { AsyncLocalStorage } = process.getBuiltinModule("node:async_hooks");
  const storage = new AsyncLocalStorage<Running>();
  const tracker: Tracker = (invocation, run) => {
    const around = storage.getStore();
    // A context can outlive its chain, as in a server or a queue of jobs that an earlier invocation started.
    const outer = around && !internalsOf(around.invocation).call?.hasEnded ? around : undefined;
    return storage.run({ invocation, outer }, run);
  };
  return Object.assign(tracker, { current: () => storage.getStore() });
}

const plainSettings = (): LogSettings => ({
  ids: () => ({}),
  write: undefined,
  isSecret: secretKeys(),
  writes: [],
  holdsDebug: false,
});

/** A chain's log. One without `requestLog` shares that of the chain around it, unless it is for a record of that chain. */
function logOf({ invocation, outer }: Running): InvocationLog {
  const internals = internalsOf(invocation);
  if (internals.log) return internals.log;
  const outerLog = outer && logOf(outer);
  const isOwnRecord = identifyRecord(invocation.event) && invocation.event !== outer?.invocation.event;
  if (outerLog && !isOwnRecord) return outerLog;
  const ids = idsOf(invocation, originOf(invocation), defaultCorrelationHeader);
  internals.writes ??= [];
  const settings = {
    ...(outerLog?.settings ?? plainSettings()),
    ids: () => ids,
    writes: internals.writes,
    holdsDebug: false,
  };
  internals.log = new InvocationLog(settings, outerLog);
  return internals.log;
}

function makeLog(): ScopedLog {
  const global = globalThis as { [trackerKey]?: InspectableTracker };
  global[trackerKey] ??= makeTracker();
  const tracker = global[trackerKey];
  function current(): ScopedLog {
    const running = tracker.current();
    // A new one each time, so that a field which is set outside an invocation reaches no later line.
    return (running ? logOf(running) : new InvocationLog(plainSettings())).methods;
  }
  return {
    debug: (message, fields) => current().debug(message, fields),
    info: (message, fields) => current().info(message, fields),
    warn: (message, fields) => current().warn(message, fields),
    error: (message, fields) => current().error(message, fields),
    set: (fields) => current().set(fields),
  };
}

/**
 * The log of the invocation or the record that is running, for code far from the handler. Outside one it writes a plain line.
 *
 * @example
 * log.set({ orderId });
 * log.info("Order saved");
 */
export const log: ScopedLog = /* @__PURE__ */ makeLog();

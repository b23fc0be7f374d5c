import { internalsOf } from "../engine/chain/internals.js";
import type { Invocation } from "../engine/chain/invocation.js";
import { currentInvocation, isRunning } from "../engine/chain/nesting.js";
import { waitForOutput } from "../engine/outcome/flush-output.js";
import { verdictOf } from "../engine/outcome/verdict.js";
import { identifyRecord } from "../payloads/records.js";
import { defaultCorrelationHeader, idsOf } from "./ids.js";
import type { EitherWayLog, LogSettings, ScopedLog } from "./invocation-log.js";
import { InvocationLog } from "./invocation-log.js";
import { originOf } from "./origin.js";
import { secretKeys } from "./secret-keys.js";

const plainSettings = (): LogSettings => ({
  ids: () => ({}),
  write: undefined,
  isSecret: secretKeys(),
  writes: [],
  holdsDebug: false,
});

/** Whose log a chain writes to. One without `requestLog` shares that of the chain around it, unless it is for a record. */
function ownerOf(invocation: Invocation): Invocation {
  const { log, caller } = internalsOf(invocation);
  if (log || !caller) return invocation;
  return identifyRecord(invocation.event) && invocation.event !== caller.event ? invocation : ownerOf(caller);
}

/** The log of an invocation that has its own. A record's takes its settings and fields from the one around the batch. */
function logOf(owner: Invocation): InvocationLog {
  const internals = internalsOf(owner);
  if (internals.log) return internals.log;
  const outerLog = internals.caller && logOf(ownerOf(internals.caller));
  const ids = idsOf(owner, originOf(owner), defaultCorrelationHeader);
  const inherited = outerLog?.settings ?? plainSettings();
  // Held lines are written after the record's own wait for output, so the chain around it waits for them.
  const writes = inherited.holdsDebug ? inherited.writes : waitForOutput(owner);
  const made = new InvocationLog({ ...inherited, ids: () => ids, writes }, outerLog);
  if (inherited.holdsDebug) internals.clock?.onEnd(() => made.settleDebugLines(verdictOf(owner).isOurFault));
  internals.log = made;
  return made;
}

function current(): ScopedLog & EitherWayLog {
  const invocation = currentInvocation();
  // A new one each time, so that a field which is set outside an invocation reaches no later line.
  if (!invocation) return new InvocationLog(plainSettings()).methods;
  const owner = ownerOf(invocation);
  return (isRunning(owner) ? logOf(owner) : logOf(owner).afterEnd()).methods;
}

/**
 * The log of the invocation or the record that is running, for code far from the handler. Outside one it writes a plain line.
 *
 * @example
 * log.set({ orderId });
 * log.info("Order saved");
 */
export const log: EitherWayLog & { set(fields: object): void } = {
  debug: (first, second) => current().debug(first, second),
  info: (first, second) => current().info(first, second),
  warn: (first, second) => current().warn(first, second),
  error: (first, second) => current().error(first, second),
  set: (fields) => current().set(fields),
};

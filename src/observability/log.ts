import { internalsOf } from "../engine/chain/internals.js";
import type { Invocation } from "../engine/chain/invocation.js";
import { contextIdsOf } from "../engine/chain/lambda-context.js";
import { currentInvocation, isRunning } from "../engine/chain/nesting.js";
import { waitForOutput } from "../engine/outcome/flush-output.js";
import { recordIdSlot, verdictOf } from "../engine/outcome/verdict.js";
import { identifyRecord } from "../payloads/records.js";
import { currentIds, defaultCorrelationHeader, idsOf } from "./ids.js";
import type { EitherWayLog, LogSettings, ScopedLog } from "./invocation-log.js";
import { InvocationLog, type LogRemains, logSlot, useLog } from "./invocation-log.js";
import { originOf } from "./origin.js";
import { secretKeys } from "./secret-keys.js";

const plainSettings = (): LogSettings => ({
  ids: () => ({}),
  write: undefined,
  isSecret: secretKeys(),
  writes: [],
  holdsDebug: false,
});

/** Whether a chain is a record's, as opposed to one that a record or a request runs inside it. */
const isForRecord = (invocation: Invocation, caller: Invocation): boolean =>
  recordIdSlot.get(invocation) !== undefined ||
  (!!identifyRecord(invocation.event) && invocation.event !== caller.event);

/** Whose log a chain writes to. One without `requestLog` shares its caller's, unless it is for a record or has outlived that. */
function ownerOf(invocation: Invocation): Invocation {
  const { caller } = internalsOf(invocation);
  if (logSlot.get(invocation) || !caller || isForRecord(invocation, caller)) return invocation;
  const isSameRequest = contextIdsOf(invocation).awsRequestId === contextIdsOf(caller).awsRequestId;
  return isRunning(caller) || isSameRequest ? ownerOf(caller) : invocation;
}

/** The log of an invocation that has its own. A record's takes its settings and fields from the one around the batch. */
function logOf(owner: Invocation): InvocationLog | LogRemains {
  const existing = logSlot.get(owner);
  if (existing) return existing;
  const { caller, clock } = internalsOf(owner);
  const outerLog = caller && logOf(ownerOf(caller));
  const ids = currentIds(owner, idsOf(owner, originOf(owner), defaultCorrelationHeader));
  const inherited = outerLog?.settings ?? plainSettings();
  const holdsDebug = inherited.holdsDebug && caller !== undefined && isRunning(caller);
  // Held lines are written after the record's own wait for output, so the chain around it waits for them.
  const writes = holdsDebug ? inherited.writes : waitForOutput(owner);
  const made = new InvocationLog({ ...inherited, ids, writes, holdsDebug }, outerLog);
  if (holdsDebug) clock?.onEnd(() => made.settleDebugLines(verdictOf(owner).isOurFault));
  useLog(owner, made);
  return made;
}

function current(): ScopedLog & EitherWayLog {
  const invocation = currentInvocation();
  if (!invocation) return new InvocationLog(plainSettings()).methods;
  const owner = ownerOf(invocation);
  const found = logOf(owner);
  return isRunning(owner) && "methods" in found ? found.methods : found.afterEnd().methods;
}

let hasWarnedOfSet = false;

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
  set(fields) {
    if (currentInvocation()) {
      current().set(fields);
    } else if (!hasWarnedOfSet) {
      hasWarnedOfSet = true;
      console.warn("log.set does nothing outside an invocation. For fields on every line, use requestLog({ fields }).");
    }
  },
};

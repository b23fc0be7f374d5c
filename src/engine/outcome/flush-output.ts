import { ignore } from "../../utils/awaitable.js";
import { within } from "../../utils/within.js";
import type { Clock } from "../chain/clock.js";
import type { Invocation } from "../chain/invocation.js";
import { slot } from "../chain/slot.js";

/** The promises that a user's logger has given. It is there once anything has asked to `waitForOutput`. */
export const pendingWritesSlot = /* @__PURE__ */ slot<unknown[]>("pendingWrites");

/** Has the invocation wait, before it returns, until its lines have left. It gives the list for a logger's promises. */
export function waitForOutput(invocation: Invocation): unknown[] {
  const writes = pendingWritesSlot.get(invocation) ?? [];
  pendingWritesSlot.set(invocation, writes);
  return writes;
}

/** A reader that takes longer than this has probably gone. */
const maxFlushMs = 10_000;

/** Set while such a reader has not come back, so that only one invocation waits for it. */
let isStalled = false;

/**
 * Waits until every line has left the process, since Lambda may freeze it for good once the function has returned.
 * `writes` are the promises that a user's logger has given. If there is nothing to wait for, it gives nothing.
 */
export function flushOutput(writes: readonly unknown[], clock: Clock | undefined): Promise<unknown> | undefined {
  const queued = isStalled ? [] : [process.stdout, process.stderr].filter((stream) => stream.writableLength > 0);
  if (queued.length === 0 && writes.length === 0) return undefined;
  // Writes are done in order, so an empty one is done after all the others.
  const drained = Promise.allSettled(queued.map((stream) => new Promise((done) => stream.write("", done))));
  const limitMs = Math.min(clock?.msUntilGivingUp() ?? maxFlushMs, maxFlushMs);
  return within(limitMs, Promise.allSettled([drained, ...writes]))
    .then((isFlushed) => {
      if (isFlushed || limitMs < maxFlushMs) return;
      isStalled = true;
      drained.then(() => {
        isStalled = false;
      });
    })
    .catch(ignore);
}

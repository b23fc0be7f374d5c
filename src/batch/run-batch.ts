import type { Context } from "aws-lambda";
import { Call } from "../chain/call.js";
import { Chain } from "../chain/chain.js";
import { defaultMarginMs } from "../chain/deadline.js";
import { dispatch } from "../chain/dispatch.js";
import { isDeadline, isError } from "../chain/errors.js";
import { flushOutput } from "../chain/flush-output.js";
import { internalsOf } from "../chain/internals.js";
import type { Invocation } from "../chain/invocation.js";
import { takeColdStart } from "../chain/live-invocation.js";
import type { Plan } from "../chain/plan.js";
import { logError } from "../chain/print-error.js";
import { identifyRecord } from "../support/records.js";
import { oneLine } from "../support/text.js";
import type { Batch, Item } from "./read-batch.js";

/** A hook that resolves an error acknowledges the record, unless the record was cut off or the answer is itself an error. */
const isDealtWith = (response: unknown, resolved: Error | undefined): boolean =>
  !resolved || !(isDeadline(resolved) || isError(response));

/** Runs a batch's lanes, `concurrency` at a time, and marks the records that finish. It returns in time to report. */
export async function runBatch(
  { lanes }: Batch,
  plan: Plan,
  concurrency: number,
  context: Context,
  outer: Invocation | undefined,
): Promise<void> {
  const coldStart = outer?.coldStart ?? takeColdStart();
  // A timeout around the batch would fail all of it, so a margin is kept free even for a wrapper that we cannot see.
  const call = Call.start(context, plan.options, outer && internalsOf(outer).call, defaultMarginMs);
  const { cutoff } = call;
  const waiting = lanes.values();
  let unstarted = 0;
  let hasLogged = false;

  function log(message: string, error: unknown): void {
    hasLogged = true;
    logError(outer, message, error);
  }

  const logFailure = ({ record, error }: Item) =>
    log(`Record ${oneLine(`${identifyRecord(record)?.id}`)} failed:`, error);

  async function runRecord(item: Item): Promise<void> {
    const chain = new Chain(plan, item.record, context, call.startRecord(), outer, coldStart);
    chain.isThrownResult = isError;
    try {
      item.finished = isDealtWith(await dispatch(chain), chain.invocation.error);
    } catch {
      // The error is read from the invocation, so the rejection is not needed.
    }
    if (item.finished) return;
    item.error = chain.invocation.error;
    // The record's own requestLog has it in its closing line.
    if (!chain.logError) logFailure(item);
  }

  async function work(): Promise<void> {
    for (const lane of waiting) {
      for (const [index, item] of lane.entries()) {
        if (cutoff.hasPassed()) {
          unstarted += lane.length - index;
          break;
        }
        if (item.error) logFailure(item);
        else await runRecord(item);
        if (!item.finished) break;
      }
    }
  }

  await Promise.all(lanes.slice(0, concurrency).map(work));
  if (cutoff.error) await call.awaitInnerCalls();
  if (unstarted > 0) log(`${unstarted} records were not started, and are left for a retry:`, cutoff.error);
  if (hasLogged) await flushOutput([], cutoff.deadline);
  call.end();
}

import type { Surroundings } from "../chain/chain.js";
import { dispatch } from "../chain/dispatch.js";
import { internalsOf } from "../chain/internals.js";
import type { Plan } from "../chain/plan.js";
import { flushOutput } from "../support/flush-output.js";
import { logError } from "../support/log-error.js";
import { identifyRecord } from "../payloads/records.js";
import { newChain } from "../support/start-chain.js";
import { oneLine } from "../utils/text.js";
import type { Batch, Item } from "./read-batch.js";

const isRecord = (event: unknown): boolean => identifyRecord(event) !== undefined;

/** Runs a batch's lanes, `concurrency` at a time, and marks the records that finish. It returns in time to report. */
export async function runBatch(
  { lanes }: Batch,
  plan: Plan,
  concurrency: number,
  surroundings: Surroundings,
): Promise<void> {
  const { clock, outer } = surroundings;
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
    const chain = newChain(plan, item.record, "record", { ...surroundings, clock: clock.startRecord() });
    internalsOf(chain.invocation).isRecord = isRecord;
    try {
      await dispatch(chain);
      item.finished = true;
    } catch {
      item.error = chain.invocation.error;
      // The record's own requestLog has it in its closing line.
      if (!internalsOf(chain.invocation).logError) logFailure(item);
    }
  }

  async function work(): Promise<void> {
    for (const lane of waiting) {
      for (const [index, item] of lane.entries()) {
        if (clock.hasPassed()) {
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
  if (unstarted > 0) log(`${unstarted} records were not started, and are left for a retry:`, clock.error);
  if (hasLogged) await flushOutput([], clock);
  clock.end();
}

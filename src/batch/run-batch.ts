import { dispatch } from "../engine/chain/dispatch.js";
import type { Plan } from "../engine/chain/plan.js";
import { keepAfterEnd } from "../engine/chain/slot.js";
import { flushOutput } from "../engine/outcome/flush-output.js";
import { hasRequestLog, logError } from "../engine/outcome/log-error.js";
import { recordTestSlot } from "../engine/outcome/verdict.js";
import type { LimitedSurroundings } from "../engine/wrapping/start-chain.js";
import { newChain } from "../engine/wrapping/start-chain.js";
import { identifyRecord } from "../payloads/records.js";
import { oneLine } from "../utils/text.js";
import type { Batch, Item } from "./read-batch.js";

const isRecord = (event: unknown): boolean => identifyRecord(event) !== undefined;

/** Runs a batch's lanes, `concurrency` at a time, and marks the records that finish. It returns in time to report. */
export async function runBatch(
  { lanes }: Batch,
  plan: Plan,
  concurrency: number,
  surroundings: LimitedSurroundings,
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
    recordTestSlot.set(chain.invocation, isRecord);
    keepAfterEnd(chain.invocation, "recordId", identifyRecord(item.record)?.id);
    try {
      await dispatch(chain);
      item.finished = true;
    } catch {
      item.error = chain.invocation.error;
      // The record's own requestLog has it in its closing line.
      if (!hasRequestLog(chain.invocation)) logFailure(item);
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

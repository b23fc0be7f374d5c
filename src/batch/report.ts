import { describeError } from "../chain/print-error.js";
import type { BatchResponse } from "./batch-types.js";
import type { Batch, Item } from "./read-batch.js";

/** Reports what is not finished in the form that the batch's source reads, or throws where a report would be ignored. */
export function report(event: unknown, { items, reports }: Batch, failBatch: boolean): BatchResponse {
  const unfinished = items.filter(({ finished }) => !finished);
  if (unfinished.length > 0 && (failBatch || reports === "none")) throw batchFailure(unfinished, items.length);
  const listed = reports === "first" ? unfinished.slice(0, 1) : unfinished;
  // The records of one KPL aggregate share an identifier.
  const identifiers = new Set(listed.map(({ identifier }) => identifier));
  const batchItemFailures = Array.from(identifiers, (itemIdentifier) => ({ itemIdentifier }));
  // Lambda fails a tumbling window's invocation whose response has no state.
  const { window, state = {} } = Object(event);
  return window ? { batchItemFailures, state } : { batchItemFailures };
}

/** A new error, since Lambda's runtime would log every member of the record's own. */
function batchFailure(unfinished: Item[], total: number): Error {
  const first = unfinished.find(({ error }) => error)?.error;
  const why = first ? describeError(first).message : "Lambda's timeout is near";
  return new Error(`${unfinished.length} of ${total} records did not finish: ${why}`, { cause: first });
}

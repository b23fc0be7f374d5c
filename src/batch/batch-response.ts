import { describeError } from "../engine/outcome/describe-error.js";
import type { BatchResponse } from "./batch-types.js";
import type { Batch } from "./read-batch.js";

/** Lists what is not finished, in the form that the batch's source reads. */
export function responseFor(event: unknown, { items, reports }: Batch): BatchResponse {
  const unfinished = items.filter(({ finished }) => !finished);
  const listed = reports === "first" ? unfinished.slice(0, 1) : unfinished;
  // The records of one KPL aggregate share an identifier.
  const identifiers = new Set(listed.map(({ identifier }) => identifier));
  const batchItemFailures = Array.from(identifiers, (itemIdentifier) => ({ itemIdentifier }));
  // Lambda fails a tumbling window's invocation whose response has no state.
  const { window, state = {} } = Object(event);
  return window ? { batchItemFailures, state } : { batchItemFailures };
}

/** The error for a whole batch, if any of it is not finished. It is new, since Lambda would log every member of a record's own. */
export function failureOf({ items }: Batch): Error | undefined {
  const unfinished = items.filter(({ finished }) => !finished);
  if (unfinished.length === 0) return undefined;
  const first = unfinished.find(({ error }) => error)?.error;
  const why = first ? describeError(first).message : "Lambda's timeout is near";
  return new Error(`${unfinished.length} of ${items.length} records did not finish: ${why}`, { cause: first });
}

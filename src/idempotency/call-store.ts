import { ignore } from "../utils/awaitable.js";
import { within } from "../utils/within.js";

/** Far above what a store takes, even with the AWS SDK's retries. */
const maxCallMs = 5000;

/** When a call to a store is given up, if that is before its usual limit. */
export interface CallLimit {
  ms?: number | undefined;
  signal?: AbortSignal | undefined;
}

/** Calls a store, but gives up in time and aborts the call, so that its socket does not hold up later invocations. */
export async function callStore<Value>(
  call: (signal: AbortSignal) => Promise<Value>,
  { ms = maxCallMs, signal }: CallLimit,
): Promise<Value> {
  const controller = new AbortController();
  const aborted = new Promise<never>((_, reject) => {
    controller.signal.addEventListener("abort", () => reject(controller.signal.reason));
  });
  aborted.catch(ignore);
  signal?.throwIfAborted();
  signal?.addEventListener("abort", () => controller.abort(signal.reason));

  // A store of the user's may ignore the signal.
  const outcome = Promise.race([aborted, call(controller.signal)]);
  const limitMs = Math.round(Math.max(Math.min(ms, maxCallMs), 0));
  if (!(await within(limitMs, outcome))) {
    controller.abort(new Error(`The idempotency store did not answer within ${limitMs} ms`));
  }
  return outcome;
}

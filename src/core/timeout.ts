import type { Interceptor } from "../engine/chain/interceptor.js";
import { timeoutKey } from "../engine/chain/plan.js";
import { limitedClockOf } from "../engine/wrapping/limited-clock.js";
import { aTimerDuration } from "../utils/duration.js";
import { check } from "../utils/options.js";

/**
 * Ends the way forward `ms` after the invocation or the record started, unless Lambda's deadline comes sooner. `signal`
 * fires and a `DeadlineError` takes the error path, so `http()` answers 504. Cleanup keeps all of Lambda's time.
 *
 * @example
 * router([requestLog(), http(), timeout(28_000)]); // behind a gateway that gives up after 29 seconds
 */
export function timeout(ms: number): Interceptor {
  check("timeout", "ms", ms, aTimerDuration);
  const interceptor: Interceptor = {
    name: "timeout",
    // Usually the chain has set the limit at its start. Under when() or mapped() it cannot, so the limit is set here.
    preHandle(invocation) {
      limitedClockOf(invocation)?.limitTo(ms);
      return true;
    },
  };
  return Object.assign(interceptor, { [timeoutKey]: ms });
}

import type { Invocation } from "../engine/chain/invocation.js";
import { verdictOf } from "../engine/outcome/verdict.js";

/**
 * The status that the client gets or has got, also for a stream that then broke off. It is `undefined` if there is none yet,
 * as for plain data that `http()` has still to answer.
 *
 * @example
 * afterCompletion: (invocation) => countStatus(statusOf(invocation))
 */
export const statusOf = (invocation: Invocation): number | undefined => verdictOf(invocation).status;

// Whether the caller is about to hear of success, which is when a transaction commits.
import { isError } from "../chain/errors.js";
import { internalsOf } from "../chain/internals.js";
import type { Invocation } from "../chain/invocation.js";
import { isWebResponse } from "../support/bytes.js";
import { identifyRecord } from "../support/records.js";
import { statusOf } from "../support/status.js";

/** Whether a response tells an HTTP caller that its request has failed. Outside HTTP a status means nothing. */
export function isFailureStatus(invocation: Invocation, response: unknown): boolean {
  if (!internalsOf(invocation).answersHttp) return false;
  const status = isWebResponse(response) ? response.status : statusOf(response);
  return isError(response) || (status !== undefined && status >= 400);
}

/** Throws if the invocation's response would not reach its caller. */
export function assertCanLeave(invocation: Invocation): void {
  const { cutoff, output, outer, errorBoundary } = internalsOf(invocation);
  // After the deadline there may be no time to learn whether a commit has worked.
  cutoff?.throwIfPassed();
  // Under serve(), the signal also fires when the client leaves.
  invocation.signal.throwIfAborted();
  output?.check();
  // http() has checked its own result, and nobody reads a record's. Lambda's runtime sends any other as JSON.
  const leavesAsJson = !(output || outer || errorBoundary || identifyRecord(invocation.event));
  if (leavesAsJson) JSON.stringify(invocation.response);
}

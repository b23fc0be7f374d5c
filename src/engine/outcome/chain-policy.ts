// Holds every chain to the verdict, so that a failure leaves the function in a form that its source takes for one.

import { interceptorError, isError } from "../chain/errors.js";
import { internalsOf } from "../chain/internals.js";
import type { Invocation } from "../chain/invocation.js";
import type { Policy } from "../chain/policy.js";
import { connectionClosedName } from "./disconnection.js";
import { flushOutput, pendingWritesSlot } from "./flush-output.js";
import { hasRequestLog, logError, printError } from "./log-error.js";
import { transactionsSlot } from "./open-transactions.js";
import { settle } from "./settle.js";
import { isHttpError } from "./status.js";
import { answerOf, enteredHttpSlot, isDeadline, isFailure, isRecordsOwnChain, kindOf, statusFor } from "./verdict.js";
import { wrapsResponse } from "./wrapped-response.js";

/** Returning an `Error` fails a record, and under `http()` returning an `HttpError` is the same as throwing it. */
function countsAsThrown(invocation: Invocation, result: unknown): boolean {
  if (kindOf(invocation) === "record") return isError(result);
  return enteredHttpSlot.get(invocation) !== undefined && isHttpError(result);
}

const wrappedResponse =
  "put a whole response inside data in its postHandle, which would lose its status: pass it on if isResponse(result)";

function checkResult(invocation: Invocation, earlier: unknown): void {
  const { mustFailWith, currentLink } = internalsOf(invocation);
  if (mustFailWith) throw mustFailWith;
  const result = answerOf(invocation);
  if (result === earlier) return;
  if (countsAsThrown(invocation, result)) throw result;
  if (currentLink && kindOf(invocation) === "request" && wrapsResponse(result, earlier))
    throw interceptorError(currentLink.name, wrappedResponse);
}

const mustSettle = (invocation: Invocation): boolean => transactionsSlot.get(invocation) !== undefined;

/** Whether a value has only text, numbers and the like, in plain data of this depth. JSON can hold all such values. */
function isFlat(value: unknown, depth: number): boolean {
  if (typeof value !== "object" || value === null) return typeof value !== "bigint" && typeof value !== "function";
  if (depth === 0 || "toJSON" in value) return false;
  for (const key in value) if (!isFlat((value as Record<string, unknown>)[key], depth - 1)) return false;
  return true;
}

/** Throws what Lambda's runtime would. A proxy result is flat, so its body, which may be megabytes long, is not copied. */
function assertSerialisable(answer: unknown): void {
  if (!isFlat(answer, 3)) JSON.stringify(answer);
}

/** Whether Lambda's runtime is going to send the answer as JSON. A transaction assumes so even without Lambda's context. */
function leavesAsJson(invocation: Invocation): boolean {
  const { outer, output } = internalsOf(invocation);
  if (outer || output || kindOf(invocation) === "record") return false;
  return invocation.context?.getRemainingTimeInMillis !== undefined || mustSettle(invocation);
}

function checkAnswer(invocation: Invocation): void {
  const answer = answerOf(invocation);
  // Returned, it would be sent as a success. An HttpError has its status to tell of the failure.
  if (isError(answer) && isFailure(invocation, answer) && !statusFor(invocation, answer)) throw answer;
  // A record that was cut off is retried even if a hook has answered that. A chain inside it answers as it likes.
  const { outer } = internalsOf(invocation);
  if (isDeadline(invocation.error) && isRecordsOwnChain(kindOf(invocation), outer)) throw invocation.error;
  if (leavesAsJson(invocation)) assertSerialisable(answer);
}

/** The first error stays if the new one is only the answer to it, or a client that left before it was told of that bug. */
function errorToShow(invocation: Invocation, error: Error): Error {
  if (!invocation.error) return error;
  const answer = answerOf(invocation);
  const wouldHideBug = error.name === connectionClosedName && (statusFor(invocation, answer) ?? 0) >= 500;
  return error === answer || wouldHideBug ? invocation.error : error;
}

/** An error that is rethrown, or mapped to an `HttpError`, is not lost. */
function logReplacedError(invocation: Invocation, interceptorName: string, thrown: unknown): void {
  const { error } = invocation;
  // http() logs an error that it has answered, unless it leaves that to the closing line of requestLog.
  const isUnlogged = internalsOf(invocation).error !== undefined || hasRequestLog(invocation);
  const isPassedOn = thrown === error || Object(thrown).cause === error || countsAsThrown(invocation, thrown);
  if (!error || !isUnlogged || isPassedOn) return;
  logError(invocation, `Interceptor ${interceptorName} failed while this error was being answered:`, error);
}

/** The policy of every chain. */
export const chainPolicy: Policy = {
  checkResult,
  checkAnswer,
  mustSettle,
  settle,
  answersLateErrors: (invocation, links) => links.some((link) => link === enteredHttpSlot.get(invocation)),
  isFailure,
  errorToShow,
  logReplacedError,
  logError,
  printError,
  flushOutput(invocation) {
    const writes = pendingWritesSlot.get(invocation);
    return writes && flushOutput(writes, internalsOf(invocation).clock);
  },
};

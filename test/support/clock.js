import { jest } from "@jest/globals";
import { withInterceptors } from "lambda-interceptors";
import { lambdaContext } from "lambda-interceptors/testing";

/** Runs each test of this file on fake timers. */
export function useFakeTimers() {
  beforeEach(() => jest.useFakeTimers({ doNotFake: ["nextTick", "queueMicrotask", "setImmediate"] }));
  afterEach(() => jest.useRealTimers());
}

let blockedMs = 0;

/** Moves the clock of `fakeContext` as blocking code does: no timer fires meanwhile. */
export function block(ms) {
  blockedMs += ms;
}

/** A context on the fake clock that also feels `block`. */
export function fakeContext(timeoutMs = 1000) {
  const timeoutAt = Date.now() + blockedMs + timeoutMs;
  return lambdaContext({ getRemainingTimeInMillis: () => timeoutAt - Date.now() - blockedMs });
}

/** Runs a Lambda handler and all it left behind, and tells how and when it ended. */
export async function finishCall(handler, event = {}, context = fakeContext()) {
  const startedAt = Date.now();
  const ended = handler(event, context).then(
    (result) => ({ result, afterMs: Date.now() - startedAt }),
    (error) => ({ error, afterMs: Date.now() - startedAt }),
  );
  await jest.runAllTimersAsync();
  return ended;
}

/** `finishCall` for a handler and a list. By default the deadline comes after 800 ms, and the timeout after 1,000. */
export const finish = (handler, interceptors, { timeoutMs = 1000, ...options } = {}) =>
  finishCall(withInterceptors(handler, interceptors, options), {}, fakeContext(timeoutMs));

/** Matches a time after `earliest` and before `latest`, for a moment that the manual does not fix more closely. */
export const between = (earliest, latest) => ({
  asymmetricMatch: (ms) => ms > earliest && ms < latest,
  toAsymmetricMatcher: () => `between ${earliest} and ${latest}`,
});

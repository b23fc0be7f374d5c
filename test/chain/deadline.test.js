import { jest } from "@jest/globals";
import { DeadlineError, when, withInterceptors } from "lambda-interceptors";
import { lambdaContext } from "lambda-interceptors/testing";
import { never, silence, sleep, throwing, traced } from "../support/chain.js";
import { finish, useFakeTimers } from "../support/clock.js";

useFakeTimers();

test.each([
  ["200 ms early by default", {}, 800],
  ["by the given margin", { timeoutMs: 10_000, deadlineMarginMs: 1500 }, 8500],
  ["no more than a quarter early", { timeoutMs: 400 }, 300],
  ["at once with no time left", { timeoutMs: 0 }, 0],
])("it comes %s", async (_, options, afterMs) => {
  const ended = await finish(never, [], options);
  expect(ended).toEqual({ error: expect.any(DeadlineError), afterMs });
  expect(ended.error.name).toBe("DeadlineError");
});

test("false turns it off", async () => {
  const slow = () => sleep(5000).then(() => 1);
  expect(await finish(slow, [], { deadlineMarginMs: false })).toEqual({ result: 1, afterMs: 5000 });
});

test.each([
  [null],
  [undefined],
  [{}],
  [{ getRemainingTimeInMillis() {} }],
  [{ getRemainingTimeInMillis: () => Number.POSITIVE_INFINITY }],
])("there is none with the context %p", async (context) => {
  const handler = async (_event, _context, { signal }) => [await 0, jest.getTimerCount(), signal.aborted];
  expect(await withInterceptors(handler, [])({}, context)).toEqual([0, 0, false]);
});

test("the signal fires with the same error, even if the handler rejects on it", async () => {
  let reason;
  const handler = (_event, _context, { signal }) =>
    new Promise((_, reject) =>
      signal.addEventListener("abort", () => {
        reason = signal.reason;
        reject(new Error("AbortError"));
      }),
    );
  const { error } = await finish(handler, []);
  expect(error).toBeInstanceOf(DeadlineError);
  expect(reason).toBe(error);
});

test("a signal first used after the deadline has already fired", async () => {
  silence();
  expect((await finish(never, [{ resolveError: ({ signal }) => signal.aborted }])).result).toBe(true);
});

test.each([
  ["preHandle", () => sleep(900).then(() => true), "A.pre B.pre A.resolve A.after B.after"],
  ["preHandle", () => sleep(900).then(throwing(new Error("late"))), "A.pre B.pre A.resolve A.after"],
  [
    "postHandle",
    () => sleep(900),
    "A.pre B.pre C.pre C.post B.post C.resolve B.resolve A.resolve C.after B.after A.after",
  ],
])("a pending %s is cut off, and nothing further starts", async (hook, slow, expected) => {
  const trace = [];
  const { error } = await finish(
    () => 1,
    [traced("A", trace), traced("B", trace, { [hook]: slow }), traced("C", trace)],
  );
  expect(error).toBeInstanceOf(DeadlineError);
  expect(trace.join(" ")).toBe(expected);
});

test("an interceptor does not start after its predicate outlasted the deadline", async () => {
  const trace = [];
  await finish(() => 1, [when(() => sleep(900).then(() => true), traced("A", trace))]);
  expect(trace).toEqual([]);
});

test("late results and late responses do not replace the answer", async () => {
  const timedOut = { resolveError: () => 504, beforeSend: () => sleep(100) };
  expect((await finish(() => sleep(850).then(() => 200), [timedOut])).result).toBe(504);
  const lateRefusal = { preHandle: ({ respond }) => sleep(850).then(() => respond(401)) };
  expect((await finish(() => 200, [timedOut, lateRefusal])).result).toBe(504);
});

test("cleanup is awaited inside the margin", async () => {
  const ended = await finish(never, [{ afterCompletion: () => sleep(1000) }], {
    timeoutMs: 20_000,
    deadlineMarginMs: 3000,
  });
  expect(ended.afterMs).toBe(18_000);
});

test("a deadline during cleanup fires the signal and keeps the answer", async () => {
  let aborted;
  const afterCompletion = async ({ signal }) => {
    await sleep(900);
    aborted = signal.aborted;
  };
  expect((await finish(() => 1, [{ afterCompletion }])).result).toBe(1);
  expect(aborted).toBe(true);
});

test.each([
  ["success", async () => 1, {}],
  ["an error", async () => Promise.reject(new Error("boom")), {}],
  ["a refusal", () => 1, { preHandle: async ({ respond }) => respond(1) }],
  ["a failing beforeSend", async () => 1, { beforeSend: throwing(new Error("boom")) }],
  ["a scope that does not proceed", () => 1, { scope() {} }],
])("no timer outlives %s", async (_, handler, hooks) => {
  await Promise.allSettled([withInterceptors(handler, [traced("A", [], hooks)])({}, lambdaContext())]);
  expect(jest.getTimerCount()).toBe(0);
});

// How transaction() treats its `open`. What a real database keeps is in test/core/transaction-outcomes.test.js.
import { AsyncLocalStorage } from "node:async_hooks";
import { jest } from "@jest/globals";
import { DeadlineError, exceptionHandler, timeout, transaction, when, withInterceptors } from "lambda-interceptors";
import { eachRecord } from "lambda-interceptors/batch";
import { cors, HttpError, http, json } from "lambda-interceptors/http";
import { withStreamingInterceptors } from "lambda-interceptors/stream";
import { httpEvent, invokeStreaming, sqsEvent } from "lambda-interceptors/testing";
import { never, printed, silence, sleep, throwing, traced } from "../support/chain.js";
import { block, finish, finishCall, useFakeTimers } from "../support/clock.js";

useFakeTimers();
const boom = new Error("boom");
const commitError = new Error("the commit failed");
let trace;
beforeEach(() => {
  trace = [];
  silence();
});

/** A driver's `transaction(callback)`, which notes its steps. */
const driver =
  ({ name = "", commit, rollback } = {}) =>
  async (callback) => {
    trace.push(`${name}begin`);
    let result;
    try {
      result = await callback("tx");
    } catch (error) {
      trace.push(`${name}rollback`);
      await rollback?.();
      throw error;
    }
    trace.push(`${name}commit`);
    await commit?.();
    return result;
  };
const inTransaction = (steps) => transaction((run) => driver(steps)((tx) => run({ tx })));
const request = async (handler, list) => (await finishCall(withInterceptors(handler, list), httpEvent())).result;

test("it commits after every beforeSend and before any cleanup, and the answer waits", async () => {
  const list = [traced("A", trace), inTransaction({ commit: () => sleep(50) }), traced("B", trace)];
  expect(await finish((_event, _context, { state }) => state.tx, list)).toEqual({ result: "tx", afterMs: 50 });
  expect(trace.join(" ")).toBe("A.pre begin B.pre B.post A.post B.send A.send commit B.after A.after");
});

test("it rolls back before any cleanup, and the rejection is no second error", async () => {
  const list = [traced("A", trace), inTransaction({ rollback: () => sleep(50) })];
  expect(await finish(throwing(boom), list)).toEqual({ error: boom, afterMs: 50 });
  expect(trace.join(" ")).toBe("A.pre begin A.resolve rollback A.after");
  expect(console.error).not.toHaveBeenCalled();
});

test("nor is a driver's wrapper of that rejection", async () => {
  const wrapping = transaction((run) => run().catch((cause) => Promise.reject(new Error("rolled back", { cause }))));
  expect((await finish(throwing(boom), [wrapping])).error).toBe(boom);
  expect(console.error).not.toHaveBeenCalled();
});

test("the handler runs in the async context in which run() was called", async () => {
  const storage = new AsyncLocalStorage();
  const list = [transaction(async (run) => await storage.run("tx", () => run()))];
  expect((await finish(() => storage.getStore(), list)).result).toBe("tx");
});

test("open gets the invocation, and when() can skip it", async () => {
  const open = jest.fn((run) => run());
  const list = (applies) => [{ preHandle: ({ provide }) => provide({ a: 1 }) }, when(() => applies, transaction(open))];
  await finish(() => 1, list(false));
  await finish(() => 1, list(true));
  expect(open.mock.calls.map(([, { state }]) => state)).toEqual([{ a: 1 }]);
  expect(() => transaction()).toThrow("transaction: open must be a function");
});

test("outside HTTP a statusCode is data, but a result that Lambda cannot send rolls back", async () => {
  await finish(() => ({ statusCode: 500 }), [inTransaction()]);
  expect((await finish(() => 1n, [inTransaction()])).error.message).toContain("BigInt");
  expect(trace).toEqual(["begin", "commit", "begin", "rollback"]);
});

test("nobody reads a record's result, so any result commits", async () => {
  await finishCall(
    eachRecord(() => 1n, [inTransaction()]),
    sqsEvent([{ body: 1 }]),
  );
  expect(trace).toEqual(["begin", "commit"]);
});

test.each([
  [399, "commit"],
  [400, "rollback"],
])("around a chain that has http(), a %i is a %s", async (status, end) => {
  await request(
    withInterceptors(() => json({}, { status }), [http()]),
    [inTransaction()],
  );
  expect(trace).toEqual(["begin", end]);
});

test("a stream's transaction ends before its first byte", async () => {
  const handler = withStreamingInterceptors(() => "body", [http(), inTransaction({ commit: () => sleep(50) })]);
  await finishCall(() => invokeStreaming(handler, httpEvent(), { onChunk: () => trace.push("byte") }));
  expect(trace).toEqual(["begin", "commit", "byte"]);
});

describe("a commit that fails", () => {
  const failing = () => inTransaction({ commit: throwing(commitError) });

  test("fails a plain invocation, whatever a resolveError answers", async () => {
    expect((await finish(() => 1, [{ resolveError: () => "fine" }, failing()])).error).toBe(commitError);
    expect(trace).toEqual(["begin", "commit"]);
    expect(console.error).not.toHaveBeenCalled();
  });

  test.each([
    ["after", () => [http(), cors(), failing()]],
    ["before", () => [failing(), http(), cors()]],
  ])("is a 500 with the staged headers when it is listed %s http()", async (_, list) => {
    const result = await request(() => 1, list());
    expect(result).toMatchObject({ statusCode: 500, headers: { "access-control-allow-origin": "*" } });
    expect(printed(console.error)).toContain(commitError.message);
  });

  test.each([
    ["an HttpError", () => new HttpError(409), 409],
    ["a failure's status", () => json({}, { status: 409 }), 409],
    ["a web Response", () => new Response(null, { status: 409 }), 409],
    ["a success", () => "fine", 500],
  ])("that an exception handler answers with %s", async (_, answer, status) => {
    expect((await request(() => 1, [http(), exceptionHandler(Error, answer), failing()])).statusCode).toBe(status);
  });

  test("rolls back a transaction further out", async () => {
    await finish(() => 1, [inTransaction({ name: "outer " }), failing()]);
    expect(trace).toEqual(["outer begin", "begin", "commit", "outer rollback"]);
  });
});

describe("time", () => {
  const givesUpAtMs = 990;

  test("a commit that hangs is an error before Lambda's timeout", async () => {
    expect(await finish(() => 1, [inTransaction({ commit: never })])).toEqual({
      error: expect.any(DeadlineError),
      afterMs: givesUpAtMs,
    });
    expect(printed(console.error)).toContain("transaction did not finish its commit in time");
  });

  test("a rollback that hangs costs nobody their answer or their cleanup", async () => {
    const list = [traced("A", trace, { resolveError: () => 500 }), inTransaction({ rollback: never })];
    expect(await finish(throwing(boom), list)).toEqual({ result: 500, afterMs: givesUpAtMs });
    expect(trace).toContain("A.after");
    expect(printed(console.error)).toContain("transaction did not finish its rollback in time");
  });

  test("a rollback that fails is a cleanup error", async () => {
    const onCleanupError = jest.fn();
    const lost = new Error("connection lost");
    const { error } = await finish(throwing(boom), [inTransaction({ rollback: throwing(lost) })], { onCleanupError });
    expect(error).toBe(boom);
    expect(onCleanupError.mock.calls.map(([reported]) => reported)).toEqual([lost]);
  });

  test("timeout() does not cut a commit short", async () => {
    expect((await finish(() => 1, [timeout(100), inTransaction({ commit: () => sleep(500) })])).result).toBe(1);
  });

  test.each([
    ["a handler that blocks past the deadline", () => block(850), []],
    ["a handler that blocks past its timeout", () => jest.setSystemTime(Date.now() + 100), [timeout(100)]],
    ["a beforeSend that ends after the deadline", () => 1, [{ beforeSend: () => sleep(850) }]],
  ])("%s rolls back", async (_, handler, list) => {
    expect((await finish(handler, [inTransaction(), ...list])).error).toBeInstanceOf(DeadlineError);
    expect(trace).toEqual(["begin", "rollback"]);
  });

  test("one that begins after the deadline is rolled back at once, and the handler does not run", async () => {
    const slow = transaction((run) => sleep(850).then(() => driver()(() => run())));
    expect((await finish(() => trace.push("handler"), [slow])).error).toBeInstanceOf(DeadlineError);
    expect(trace).toEqual(["begin", "rollback"]);
    expect(console.error).not.toHaveBeenCalled();
  });
});

describe("an open that", () => {
  const handler = () => sleep(20).then(() => trace.push("handler"));
  const errorOf = async (open, given = handler) => (await finish(given, [transaction(open)])).error;

  test("fails before run() takes the error path", async () => {
    expect(await errorOf(throwing(boom))).toBe(boom);
    expect(trace).toEqual([]);
  });

  test("never calls run() is an error", async () => {
    expect((await errorOf(() => {})).message).toContain("transaction never called run()");
  });

  test("does not return the driver's promise is an error, and the driver rolls back", async () => {
    const error = await errorOf((run) => void sleep(5).then(() => driver()(run).catch(() => {})));
    expect(error.message).toContain("or did not wait for");
    expect(trace).toEqual(["begin", "rollback"]);
  });

  test("drops run()'s promise is an error, and the handler does not run", async () => {
    const error = await errorOf((run) => driver({ commit: () => sleep(50) })(() => void run()));
    expect(error.message).toContain("transaction did not wait for run()");
    expect(trace).toEqual(["begin", "commit"]);
  });

  test("ends while the handler runs is an error", async () => {
    const error = await errorOf((run) => Promise.race([run(), sleep(5)]));
    expect(error.message).toContain("transaction did not wait for run()");
    expect(console.error).not.toHaveBeenCalled();
  });

  test("fails while the handler runs gives its own error", async () => {
    expect(await errorOf((run) => Promise.race([run(), sleep(5).then(throwing(boom))]))).toBe(boom);
  });

  test.each([
    ["passes on", (again) => again],
    ["swallows", (again) => again.catch(() => {})],
  ])("retries after a failed commit, and %s the refusal, is an error", async (_, treat) => {
    const retrying = (run) => driver({ commit: throwing(commitError) })(run).catch(() => treat(driver()(run)));
    expect((await errorOf(retrying)).message).toContain("transaction called run() twice");
    expect(trace).toEqual(["begin", "handler", "commit", "begin", "rollback"]);
  });

  test("retries after a rollback keeps the first error, and the retry is reported", async () => {
    expect(await errorOf((run) => run().catch(() => run().catch(() => {})), throwing(boom))).toBe(boom);
    expect(printed(console.error)).toContain("transaction called run() twice");
  });

  test("calls run() twice at once is an error, and the handler does not run", async () => {
    expect((await errorOf((run) => Promise.all([run(), run()]))).message).toContain("called run() twice");
    expect(trace).toEqual([]);
  });
});

import { AsyncLocalStorage } from "node:async_hooks";
import { jest } from "@jest/globals";
import { DeadlineError } from "lambda-interceptors";
import { never, silence, sleep, throwing, traced } from "../support/chain.js";
import { finish, useFakeTimers } from "../support/clock.js";

useFakeTimers();

async function call(handler, interceptors) {
  const { result, error } = await finish(handler, interceptors);
  if (error) throw error;
  return result;
}
const boom = new Error("boom");

test("a scope opens just before its preHandle and holds all that follows", async () => {
  const trace = [];
  const scope = async (_, proceed) => {
    trace.push("(");
    trace.push(`) ${await proceed()}`);
  };
  expect(await call(() => "result", [traced("A", trace), traced("B", trace, { scope })])).toBe("result");
  expect(trace.join(" ")).toBe("A.pre ( B.pre B.post A.post B.send A.send B.after A.after ) result");
});

test.each([
  ["success", async () => 1, ["preHandle", "handler", "postHandle", "beforeSend", "afterCompletion"]],
  ["the deadline", never, ["preHandle", "handler", "resolveError", "beforeSend", "afterCompletion"]],
])("async context entered after an async hook reaches every later step on %s", async (_, handler, steps) => {
  const storage = new AsyncLocalStorage();
  const seen = [];
  const note = (step, result) => async () => {
    await sleep(1);
    if (storage.getStore() === "mine") seen.push(step);
    return result?.();
  };
  const scoped = {
    scope: (_, proceed) => storage.run("mine", proceed),
    preHandle: note("preHandle", () => true),
    postHandle: note("postHandle"),
    resolveError: note("resolveError", () => 504),
    beforeSend: note("beforeSend"),
    afterCompletion: note("afterCompletion"),
  };
  await call(note("handler", handler), [{ preHandle: async () => true }, scoped]);
  expect(seen).toEqual(steps);
});

test("one that never calls proceed is an error, and a late call runs nothing", async () => {
  const handler = jest.fn();
  const trace = [];
  const lazy = { name: "lazy", scope: jest.fn() };
  await expect(call(handler, [traced("A", trace), lazy])).rejects.toThrow("Interceptor lazy never called proceed()");
  await expect(lazy.scope.mock.calls[0][1]()).rejects.toThrow("Interceptor lazy called proceed() twice or late");
  expect(handler).not.toHaveBeenCalled();
  expect(trace).toEqual(["A.pre", "A.resolve", "A.after"]);
});

test("a second proceed is refused", async () => {
  const handler = jest.fn();
  const retry = { name: "retry", scope: (_, proceed) => proceed().then(proceed) };
  await expect(call(handler, [retry])).rejects.toThrow("Interceptor retry called proceed() twice");
  expect(handler).toHaveBeenCalledTimes(1);
});

test("one that throws before proceed takes the error path", async () => {
  expect(await call(() => 1, [{ resolveError: (_, error) => error.message }, { scope: throwing(boom) }])).toBe("boom");
});

test("one that is still opening at the deadline cannot proceed afterwards", async () => {
  const handler = jest.fn();
  const stuck = { scope: jest.fn(never) };
  const logged = silence();
  await expect(call(handler, [stuck])).rejects.toThrow(DeadlineError);
  await expect(stuck.scope.mock.calls[0][1]()).rejects.toThrow(DeadlineError);
  expect(handler).not.toHaveBeenCalled();
  expect(logged.mock.calls[0][0].message).toBe("Interceptor #1 did not finish its scope in time");
});

test("it can fail the invocation, but cannot swallow an error or leave early", async () => {
  await expect(call(() => 1, [{ scope: (_, proceed) => proceed().then(throwing(boom)) }])).rejects.toBe(boom);
  await expect(call(throwing(boom), [{ scope: (_, proceed) => proceed().catch(() => "ok") }])).rejects.toBe(boom);
  expect(await call(() => sleep(5).then(() => 1), [{ scope: (_, proceed) => void proceed() }])).toBe(1);
});

test("one that throws while the rest is running still waits for its cleanup", async () => {
  const trace = [];
  const impatient = { scope: (_, proceed) => void proceed() ?? throwing(boom)() };
  const list = [traced("A", trace, { resolveError: () => "resolved" }), impatient];
  expect(await finish(() => sleep(50), list)).toEqual({ error: boom, afterMs: 50 });
  expect(trace.join(" ")).toBe("A.pre A.post A.send A.after");
});

test("one that opens slowly, and one that is listed twice, proceed as any other", async () => {
  const trace = [];
  const slow = {
    scope: (_, proceed) =>
      sleep(10)
        .then(proceed)
        .finally(() => trace.push("closed")),
  };
  expect(await finish(() => 1, [slow, slow])).toEqual({ result: 1, afterMs: 20 });
  expect(trace).toEqual(["closed", "closed"]);
});

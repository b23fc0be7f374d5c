import { jest } from "@jest/globals";
import { fromCallback, when, withInterceptors } from "lambda-interceptors";
import { invoke } from "lambda-interceptors/testing";
import { throwing, traced } from "../support/chain.js";

const handler = () => 1;

describe("mistakes are refused when wrapping", () => {
  const cors = () => ({ preHandle: () => true });
  class Miscased {
    afterCompletion() {}
    PreHandle() {}
  }

  test.each([
    [cors, "Interceptor cors is a function: call it, as in cors()"],
    [{}, "Interceptor #1 has no hook: add one of preHandle, postHandle, afterCompletion"],
    [null, "has no hook"],
    [undefined, "has no hook"],
    [false, "has no hook"],
    [{ prehandle() {} }, "has prehandle: rename it preHandle"],
    [{ afterCompletion() {}, preHandler: [() => false] }, "has preHandler: rename it preHandle"],
    [new Miscased(), "Interceptor Miscased has PreHandle: rename it preHandle"],
    [{ name: "auth", preHandle: true }, "auth: preHandle must be a function"],
    [{ before() {}, onError() {} }, "is a Middy middleware: wrap it in fromMiddy()"],
  ])("the interceptor %p", (interceptor, message) => {
    expect(() => withInterceptors(handler, [interceptor])).toThrow(message);
    expect(() => when(() => true, interceptor)).toThrow(message);
  });

  test.each([
    [[[], handler], "handler must be a function"],
    [[handler, cors()], "interceptors must be an array"],
    [[handler, [], null], "options must be an object"],
    [[handler, [], { deadlineMs: 1 }], "unknown option deadlineMs; use deadlineMarginMs, onCleanupError"],
    [[handler, [], { deadlineMarginMs: -1 }], "deadlineMarginMs must be 0 or more, or false"],
    [[handler, [], { deadlineMarginMs: Number.NaN }], "deadlineMarginMs must be 0 or more, or false"],
    [[handler, [], { onCleanupError: "log" }], "onCleanupError must be a function"],
  ])("the arguments %p", (parameters, message) => {
    expect(() => withInterceptors(...parameters)).toThrow(`withInterceptors: ${message}`);
  });
});

describe("when", () => {
  test.each([
    ["without a scope", false],
    ["with a scope", true],
  ])("asks once at the interceptor's turn, and runs all its hooks or none, %s", async (_, scoped) => {
    const trace = [];
    const scope = (_, proceed) => trace.push("A.scope") && proceed();
    const predicate = jest.fn(async ({ state }) => state.wanted);
    const wrapped = withInterceptors(handler, [
      { preHandle: ({ event, provide }) => provide({ wanted: event }) },
      when(predicate, traced("A", trace, scoped ? { scope } : {})),
    ]);
    expect(await Promise.all([wrapped(false), wrapped(true), wrapped(false)])).toEqual([1, 1, 1]);
    expect(trace.join(" ")).toBe(`${scoped ? "A.scope " : ""}A.pre A.post A.send A.after`);
    expect(predicate).toHaveBeenCalledTimes(3);
  });

  test("fails closed on a predicate that gives no boolean, and on the interceptor's own mistakes", async () => {
    const run = (interceptor) => withInterceptors(handler, [interceptor])();
    await expect(run(when(() => {}, traced("auth", [])))).rejects.toThrow("auth has a predicate that gave undefined");
    await expect(run(when(() => true, { name: "auth", preHandle() {} }))).rejects.toThrow("auth returned undefined");
  });
});

describe("fromCallback", () => {
  const boom = new Error("boom");
  const run = (legacy) => invoke(withInterceptors(fromCallback(legacy), [{ postHandle: (_, n) => n + 1 }]), 1);

  test("takes the first result, from the callback or a promise", async () => {
    expect(await run((event, _, callback) => setTimeout(callback, 1, null, event))).toBe(2);
    expect(await run((_event, _context, callback) => [callback(undefined, 5), callback(boom)])).toBe(6);
    expect(await run(async () => 7)).toBe(8);
  });

  test("passes errors on", async () => {
    await expect(run((_event, _context, callback) => callback("Unauthorized"))).rejects.toBe("Unauthorized");
    await expect(run(throwing(boom))).rejects.toBe(boom);
    await expect(run(() => Promise.reject(boom))).rejects.toBe(boom);
  });
});

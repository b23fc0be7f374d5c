// Where http() changes Spring's order: errors that are returned, and errors on the way out.
import { jest } from "@jest/globals";
import { exceptionHandler, interceptorList, withInterceptors } from "lambda-interceptors";
import { eachRecord } from "lambda-interceptors/batch";
import { cors, HttpError, http, router } from "lambda-interceptors/http";
import { requestLog } from "lambda-interceptors/observability";
import { invoke, sqsEvent } from "lambda-interceptors/testing";
import { printed, silence, throwing, traced } from "../support/chain.js";
import { behindHttp, send } from "../support/http.js";

const boom = new Error("boom");
const bug = new Error("a bug in a hook");
let trace;
beforeEach(() => {
  trace = [];
  silence();
});

describe("an error that the handler returns", () => {
  test.each([
    ["plainly", () => new HttpError(409)],
    ["from a promise", async () => new HttpError(409)],
    ["through respond", (_, { respond }) => respond(new HttpError(409))],
  ])("is thrown under http(), if it is an HttpError that comes %s", async (_, handler) => {
    expect((await send(behindHttp(handler, [traced("A", trace)]))).status).toBe(409);
    expect(trace).toEqual(["A.pre", "A.resolve", "A.send", "A.after"]);
  });

  test("is a result without http()", async () => {
    const error = new HttpError(409);
    expect(await withInterceptors(() => error, [traced("A", trace)])()).toBe(error);
    expect(trace).toContain("A.post");
  });

  test("fails a record", async () => {
    const handler = eachRecord(async () => boom, [traced("A", trace)]);
    expect((await invoke(handler, sqsEvent([{ body: 1 }]))).batchItemFailures).toHaveLength(1);
    expect(trace).toEqual(["A.pre", "A.resolve", "A.after"]);
    expect(printed(console.error)).toContain("boom");
  });
});

describe.each([
  ["beforeSend", () => 1, "A.pre B.pre A.post B.send A.resolve A.send B.after A.after"],
  ["resolveError", throwing(boom), "A.pre B.pre B.resolve A.resolve B.send A.send B.after A.after"],
])("what a %s throws", (hook, handler, expected) => {
  test.each([
    ["at once", throwing(bug)],
    ["later", () => Promise.reject(bug)],
  ])("%s after http() is a logged 500 with the staged headers", async (_, broken) => {
    const { postHandle: _unused, ...b } = traced("B", trace, { [hook]: broken });
    const response = await send(behindHttp(handler, [cors(), traced("A", trace), b]));
    expect(response.status).toBe(500);
    expect(response.headers["access-control-allow-origin"]).toBe("*");
    expect(printed(console.error)).toContain(bug.message);
    expect(trace.join(" ")).toBe(expected);
  });

  test("keeps its status if it is an HttpError, and is then not logged", async () => {
    expect((await send(behindHttp(handler, [{ [hook]: throwing(new HttpError(418)) }]))).status).toBe(418);
    expect(console.error).not.toHaveBeenCalled();
  });

  test("can be answered by an exception handler in between", async () => {
    const list = [exceptionHandler(Error, () => new HttpError(422)), { [hook]: throwing(bug) }];
    expect((await send(behindHttp(handler, list))).status).toBe(422);
  });
});

test("what a beforeSend before http() throws still fails the invocation", async () => {
  await expect(send(withInterceptors(() => 1, [{ beforeSend: throwing(bug) }, http()]))).rejects.toBe(bug);
});

describe("the error that was being answered", () => {
  const timesLogged = (text) => printed(console.error).split(text).length - 1;

  test.each([
    ["a broken resolveError", { resolveError: throwing(bug) }],
    ["a resolveError that rethrows it", { resolveError: throwing(boom) }],
    ["a resolveError that wraps it", { resolveError: throwing(new Error("wrapped", { cause: boom })) }],
    ["a broken beforeSend", { beforeSend: throwing(bug) }],
  ])("is logged once after %s", async (_, hooks) => {
    await send(behindHttp(throwing(boom), [hooks]));
    expect(timesLogged("Error: boom")).toBe(1);
  });

  test("gets a line of its own when requestLog's closing line has the later one", async () => {
    const errors = [];
    const log = requestLog({ write: (_level, _message, { error }) => errors.push(error.message) });
    await send(behindHttp(throwing(boom), [log, { beforeSend: throwing(bug) }]));
    expect(errors).toEqual([boom.message, bug.message]);
  });
});

describe("an exception handler", () => {
  test("that is listed before http() gets one warning, however often the list is used", () => {
    const warned = silence("warn");
    const list = interceptorList([exceptionHandler(RangeError, jest.fn()), http()]);
    withInterceptors(() => 1, list);
    router(list);
    expect(warned.mock.calls).toEqual([
      [expect.stringContaining("exceptionHandler(RangeError) is listed before http()")],
    ]);
  });

  test("gets none after http(), or without it", () => {
    const warned = silence("warn");
    withInterceptors(() => 1, [cors(), http(), exceptionHandler(RangeError, jest.fn())]);
    withInterceptors(() => 1, [exceptionHandler(RangeError, jest.fn()), cors()]);
    expect(warned).not.toHaveBeenCalled();
  });
});

test("the line about an error that a resolveError has lost names that interceptor", async () => {
  const logged = silence();
  const failing = { name: "mine", resolveError: throwing(new Error("Second")) };
  await send(behindHttp(throwing(new Error("First")), [failing]));
  expect(printed(logged)).toMatch(/Interceptor mine failed.*First/s);
});

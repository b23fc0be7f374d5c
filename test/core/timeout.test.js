import { jest } from "@jest/globals";
import { DeadlineError, timeout, when, withInterceptors } from "lambda-interceptors";
import { eachRecord } from "lambda-interceptors/batch";
import { cors, http, router } from "lambda-interceptors/http";
import { idempotent, memoryStore } from "lambda-interceptors/idempotency";
import { withStreamingInterceptors } from "lambda-interceptors/stream";
import { httpEvent, invokeStreaming, sqsEvent } from "lambda-interceptors/testing";
import { never, printed, silence, sleep, traced } from "../support/chain.js";
import { between, fakeContext, finish, finishCall, useFakeTimers } from "../support/clock.js";

useFakeTimers();
beforeEach(() => silence());

const limitMs = 1000;
const marginMs = 200;
const lambdaTimeoutMs = 300_000;
const roomy = { timeoutMs: lambdaTimeoutMs };
const call = (handler, event = {}) => finishCall(handler, event, fakeContext(lambdaTimeoutMs));

test("at the limit the signal fires, and an error that names the limit takes the error path", async () => {
  const trace = [];
  let reason;
  const watching = traced("A", trace, {
    afterCompletion({ signal }) {
      reason = signal.reason;
    },
  });
  const { error, afterMs } = await finish(never, [watching, timeout(limitMs)], roomy);
  expect(error).toBeInstanceOf(DeadlineError);
  expect(error.message).toBe("The timeout of 1000 ms has passed");
  expect(reason).toBe(error);
  expect(afterMs).toBe(limitMs);
  expect(trace).toEqual(["A.pre", "A.resolve", "A.after"]);
});

test("Lambda's deadline wins if it is sooner", async () => {
  const { error, afterMs } = await finish(never, [timeout(5000)], { timeoutMs: 1000 });
  expect(error.message).toBe("Lambda's timeout is near");
  expect(afterMs).toBe(1000 - marginMs);
});

test.each([
  ["first", [timeout(300), timeout(900)]],
  ["last", [timeout(900), timeout(300)]],
])("of two limits the shorter wins, listed %s", async (_, list) => {
  expect((await finish(never, list, roomy)).afterMs).toBe(300);
});

test.each([
  ["with no context", (handler) => finishCall(handler, {}, null), {}],
  ["with the deadline off", call, { deadlineMarginMs: false }],
])("it works %s", async (_, run, options) => {
  const cleanup = { afterCompletion: () => sleep(5000) };
  const ended = await run(withInterceptors(never, [cleanup, timeout(limitMs)], options));
  expect(ended).toEqual({ error: expect.any(DeadlineError), afterMs: limitMs + 5000 });
});

test("it leaves no timer behind", async () => {
  await withInterceptors(async () => 1, [timeout(limitMs)])({}, fakeContext());
  expect(jest.getTimerCount()).toBe(0);
});

test.each([0, -1, Number.NaN, "100", undefined, 2 ** 31])("%p is refused", (ms) => {
  expect(() => timeout(ms)).toThrow("timeout: ms must be a number of milliseconds");
});

test("after blocking code has passed the limit, no further step starts", async () => {
  const handler = jest.fn();
  const blocking = { preHandle: () => jest.setSystemTime(Date.now() + limitMs) ?? true };
  expect((await finish(handler, [timeout(limitMs), blocking], roomy)).error).toBeInstanceOf(DeadlineError);
  expect(handler).not.toHaveBeenCalled();
});

describe("under when()", () => {
  const slowLogin = { preHandle: () => sleep(400).then(() => true) };
  const limitedIf = (applies) => [slowLogin, when(() => applies, timeout(limitMs))];

  test("it still counts from the start", async () => {
    expect((await finish(never, limitedIf(true), roomy)).afterMs).toBe(limitMs);
  });

  test("it does nothing if it is skipped", async () => {
    expect((await finish(() => sleep(5000).then(() => "done"), limitedIf(false), roomy)).result).toBe("done");
  });
});

describe("the way out", () => {
  test("is not hurried after the limit", async () => {
    const slow = { resolveError: () => sleep(5000).then(() => 504), afterCompletion: () => sleep(5000) };
    expect(await finish(never, [slow, timeout(limitMs)], roomy)).toEqual({ result: 504, afterMs: limitMs + 10_000 });
    expect(console.error).not.toHaveBeenCalled();
  });

  test("may pass the limit without firing the signal", async () => {
    const slow = { beforeSend: ({ signal }) => sleep(5000).then(() => ({ aborted: signal.aborted })) };
    expect((await finish(() => 1, [slow, timeout(limitMs)], roomy)).result).toEqual({ aborted: false });
  });

  test("still ends before Lambda's timeout", async () => {
    const { afterMs } = await finish(never, [{ afterCompletion: never }, timeout(limitMs)], roomy);
    expect(afterMs).toBe(lambdaTimeoutMs - 10);
  });
});

describe("a hook that the limit cuts off", () => {
  test.each(["preHandle", "scope"])("holds the answer up for one margin at most, if it is a %s", async (hook) => {
    const { afterMs } = await finish(() => 1, [{ name: "login", [hook]: never }, timeout(limitMs)], roomy);
    expect(afterMs).toBe(limitMs + marginMs);
    expect(printed(console.error)).toContain(`login did not finish its ${hook} in time`);
  });

  test("is waited for less when Lambda's timeout is near", async () => {
    const { afterMs } = await finish(() => 1, [{ preHandle: never }, timeout(790)], { timeoutMs: 1000 });
    expect(afterMs).toEqual(between(790, 990));
  });

  test("gets its whole cleanup if it enters within that margin", async () => {
    const lock = { preHandle: () => sleep(limitMs + 50).then(() => true), afterCompletion: () => sleep(5000) };
    expect((await finish(() => 1, [lock, timeout(limitMs)], roomy)).afterMs).toBe(limitMs + 50 + 5000);
    expect(console.error).not.toHaveBeenCalled();
  });

  test("is still cleaned up if it enters later", async () => {
    const lock = { preHandle: () => sleep(9000).then(() => true), afterCompletion: jest.fn() };
    await finish(() => 1, [lock, timeout(limitMs)], roomy);
    expect(lock.afterCompletion).toHaveBeenCalledTimes(1);
  });
});

describe("under http()", () => {
  const api = router([http(), cors()]);
  api.route("GET /limited", [timeout(limitMs)], never);
  api.route("GET /free", () => sleep(5000));
  api.route("GET /body", [timeout(limitMs)], async function* () {
    yield await never();
  });

  test("a route's limit gives a 504 with the staged headers", async () => {
    const { result, afterMs } = await call(api.handler, httpEvent({ path: "/limited" }));
    expect(result).toMatchObject({ statusCode: 504, headers: { "access-control-allow-origin": "*" } });
    expect(afterMs).toBe(limitMs);
  });

  test("other routes keep their time", async () => {
    expect((await call(api.handler, httpEvent({ path: "/free" }))).result.statusCode).toBe(204);
  });

  test("a body that has to be buffered counts as the handler's work", async () => {
    const { result, afterMs } = await call(api.handler, httpEvent({ path: "/body" }));
    expect(result.statusCode).toBe(504);
    expect(afterMs).toBeLessThan(limitMs + marginMs);
  });

  test("the limit is over again once that body has been read", async () => {
    async function* body() {
      yield "whole";
    }
    const slow = { afterCompletion: ({ signal }) => sleep(5000).then(() => signal.throwIfAborted()) };
    await call(withInterceptors(body, [slow, http(), timeout(limitMs)]), httpEvent());
    expect(console.error).not.toHaveBeenCalled();
  });

  async function streamed(handler) {
    const wrapped = withStreamingInterceptors(handler, [http(), timeout(limitMs)]);
    return (await finishCall(() => invokeStreaming(wrapped, httpEvent({ source: "function-url" }), roomy))).result;
  }

  test("a stream that has started may outlast the limit", async () => {
    async function* slow() {
      yield "first ";
      yield await sleep(5000).then(() => "last");
    }
    expect((await streamed(slow)).body).toBe("first last");
  });

  test("a streaming handler that does not answer gives a 504", async () => {
    expect((await streamed(never)).status).toBe(504);
  });
});

test("each record has the limit to itself, and one that passes it fails alone", async () => {
  const list = [{ resolveError: () => "dropped" }, timeout(limitMs)];
  const handler = eachRecord(({ body }) => sleep(Number(body)), list, { concurrency: 1 });
  const { result } = await call(handler, sqsEvent([{ body: "900" }, { body: "5000" }, { body: "900" }]));
  expect(result.batchItemFailures).toEqual([{ itemIdentifier: "message-1" }]);
});

test("an idempotency key stays held, since the handler may still be running", async () => {
  const handler = withInterceptors(never, [idempotent({ store: memoryStore(), key: () => "a" }), timeout(limitMs)]);
  await call(handler);
  expect((await call(handler)).error.reason).toBe("in-progress");
});

describe.each([
  ["as the handler", (inner) => inner],
  ["called with the context", (inner) => (event, context) => inner(event, context)],
  ["called after a wait", (inner) => (event, context) => sleep(0).then(() => inner(event, context))],
])("a chain inside a limited one, %s,", (_, wrapping) => {
  const limited = (inner) => withInterceptors(wrapping(inner), [timeout(limitMs)]);

  test("answers one margin before the limit", async () => {
    const { result, afterMs } = await call(limited(withInterceptors(never, [http()])), httpEvent());
    expect(result.statusCode).toBe(504);
    expect(afterMs).toBe(limitMs - marginMs);
  });

  test("answers in time even if its preHandle hangs", async () => {
    const { result } = await call(limited(withInterceptors(never, [http(), { preHandle: never }])), httpEvent());
    expect(result.statusCode).toBe(504);
  });

  test("has its slow cleanup waited for", async () => {
    const { afterMs } = await call(limited(withInterceptors(never, [{ afterCompletion: () => sleep(5000) }])));
    expect(afterMs).toBe(limitMs - marginMs + 5000);
  });

  test("reports its unfinished records, if it is a batch", async () => {
    const batch = eachRecord(({ body }) => sleep(Number(body)), [], { concurrency: 1 });
    const { result } = await call(limited(batch), sqsEvent([{ body: "10" }, { body: "5000" }, { body: "10" }]));
    expect(result.batchItemFailures).toEqual([{ itemIdentifier: "message-1" }, { itemIdentifier: "message-2" }]);
  });
});

test("a chain inside a record's takes over that record's limit", async () => {
  const inner = withInterceptors(never, [{ resolveError: () => "answered" }]);
  const handler = eachRecord((record, context) => inner(record, context), [timeout(limitMs)]);
  const ended = await call(handler, sqsEvent([{ body: 1 }, { body: 2 }]));
  expect(ended).toEqual({ result: { batchItemFailures: [] }, afterMs: limitMs - marginMs });
});

test("a job beside a limited one keeps its own time", async () => {
  const jobs = [withInterceptors(never, [timeout(limitMs)]), withInterceptors(() => sleep(5000), [])];
  const { result } = await call((event, context) => Promise.allSettled(jobs.map((job) => job(event, context))));
  expect(result.map(({ status }) => status)).toEqual(["rejected", "fulfilled"]);
});

test("an inner chain's own margin says how much earlier its time limit comes", async () => {
  const inner = withInterceptors(never, [{ resolveError: () => "late" }], { deadlineMarginMs: 50 });
  expect(await finish(inner, [timeout(1000)], { timeoutMs: 5000 })).toEqual({ result: "late", afterMs: 950 });
});

test("a function that calls itself has the same time limit in each call", async () => {
  const handler = withInterceptors(
    (event, context) => (event.isInner ? never() : handler({ isInner: true }, context)),
    [timeout(400)],
  );
  expect((await finishCall(handler, {}, fakeContext(5000))).afterMs).toBe(400);
});

test("its preHandle can be called with an invocation that a unit test has written by hand", () => {
  expect(timeout(100).preHandle({ state: {} })).toBe(true);
});

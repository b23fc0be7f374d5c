import { jest } from "@jest/globals";
import { DeadlineError, withInterceptors } from "lambda-interceptors";
import { eachRecord } from "lambda-interceptors/batch";
import { http, router } from "lambda-interceptors/http";
import { httpEvent, sqsEvent } from "lambda-interceptors/testing";
import { never, silence, sleep } from "../support/chain.js";
import { fakeContext, finishCall, useFakeTimers } from "../support/clock.js";
import { inFreshProcess } from "../support/process.js";

useFakeTimers();
beforeEach(() => silence());

const wrappings = {
  "as the handler": (inner) => inner,
  "called with event and context": (inner) => (event, context) => inner(event, context),
  "called after a wait": (inner) => (event, context) => sleep(0).then(() => inner(event, context)),
  "given the invocation and another context": (inner) => (event, context, invocation) =>
    inner(event, { ...context }, invocation),
};
const answering = { resolveError: () => "inner answer" };
const call = (handler, event = {}) => finishCall(handler, event, fakeContext(10_000));

describe.each(Object.entries(wrappings))("a chain %s", (_, wrapping) => {
  test.each([1, 2, 5])("%i deep answers and cleans up before the outer deadlines", async (depth) => {
    const aborted = [];
    let handler = withInterceptors(never, [{ ...answering, afterCompletion: () => sleep(100) }]);
    for (let level = 0; level < depth; level++) {
      handler = withInterceptors(wrapping(handler), [
        { postHandle: ({ signal }) => void aborted.push(signal.aborted) },
      ]);
    }
    expect(await call(handler)).toEqual({ result: "inner answer", afterMs: 9900 - 200 * depth });
    expect(aborted).toEqual(Array(depth).fill(false));
  });

  test("whose cleanup hangs leaves the outer postHandle some time", async () => {
    const inner = withInterceptors(() => 1, [{ afterCompletion: never }]);
    const outer = withInterceptors(wrapping(inner), [{ postHandle: () => sleep(40) }], { deadlineMarginMs: 1000 });
    expect(await call(outer)).toEqual({ result: 1, afterMs: 8990 });
  });

  test("that is a router gives its own 504", async () => {
    const { handler } = router([http()]).get("/", never);
    expect((await call(withInterceptors(wrapping(handler), []), httpEvent())).result.statusCode).toBe(504);
  });

  test("that is used for each record cleans up before the report, however many run at once", async () => {
    const cleanedAt = [];
    const startedAt = Date.now();
    const inner = withInterceptors(never, [
      { afterCompletion: () => sleep(100).then(() => cleanedAt.push(Date.now() - startedAt)) },
    ]);
    const { result } = await call(eachRecord(wrapping(inner)), sqsEvent(Array(10).fill({ body: 1 })));
    expect([result.batchItemFailures.length, cleanedAt]).toEqual([10, Array(10).fill(9500)]);
  });
});

test("a short timeout is shared out, not used up", async () => {
  const inner = withInterceptors(never, [answering]);
  expect(await finishCall(withInterceptors(inner, []), {}, fakeContext(400))).toEqual({
    result: "inner answer",
    afterMs: 225,
  });
});

test("overlapping calls with one context are not nested, and a finished one reserves nothing", async () => {
  const context = fakeContext(10_000);
  const quick = withInterceptors(() => sleep(10), []);
  const handler = withInterceptors(never, []);
  const first = quick({}, context);
  const second = withInterceptors(() => sleep(20), [])({}, context);
  await jest.advanceTimersByTimeAsync(20);
  await Promise.all([first, second]);
  const all = () => Promise.any([1, 2, 3].map(() => handler({}, context)));
  expect((await finishCall(all)).afterMs).toBe(9780);
  expect((await finishCall(() => Promise.race([handler({}, context)]))).error).toBeInstanceOf(DeadlineError);
});

test("a chain that a cleanup calls after the deadline gets to run", async () => {
  const notify = jest.fn(() => sleep(50));
  const inner = withInterceptors(notify, []);
  await call(withInterceptors(never, [{ afterCompletion: ({ context }) => inner({}, context) }]));
  expect([notify.mock.calls.length, console.error.mock.calls]).toEqual([1, []]);
});

test("an inner chain shares the outer one's cold start", async () => {
  jest.useRealTimers();
  const source = `import { withInterceptors } from "lambda-interceptors";
    const handler = withInterceptors(withInterceptors((e, c, { coldStart }) => coldStart, []), []);
    console.log(JSON.stringify([await handler(), await handler()]));`;
  expect(await inFreshProcess(source)).toEqual([true, false]);
});

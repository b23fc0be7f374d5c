// A function returns only when its lines have left.
import { jest } from "@jest/globals";
import { withInterceptors } from "lambda-interceptors";
import { eachRecord } from "lambda-interceptors/batch";
import { metrics, requestLog } from "lambda-interceptors/observability";
import { sqsEvent } from "lambda-interceptors/testing";
import { never, silence, sleep, throwing } from "../support/chain.js";
import { fakeContext, finish, finishCall, useFakeTimers } from "../support/clock.js";

useFakeTimers();

afterEach(() => {
  for (const stream of [process.stdout, process.stderr]) delete stream.writableLength;
});

/** Makes a stream's reader take this long. */
function slowReader(ms, stream = process.stdout) {
  Object.defineProperty(stream, "writableLength", { value: 1, configurable: true });
  jest.spyOn(stream, "write").mockImplementation((_text, done) => done && setTimeout(done, ms));
}

test.each([
  ["a log", [requestLog()], "stdout"],
  ["metrics", [metrics({ namespace: "Shop" })], "stdout"],
  ["a cleanup error", [{ afterCompletion: throwing(new Error("boom")) }], "stderr"],
  ["a swallowed error", [{ resolveError: () => null }, { postHandle: throwing(new Error("boom")) }], "stderr"],
])("it waits for a slow reader of %s", async (_, list, stream) => {
  silence();
  slowReader(300, process[stream]);
  expect((await finish(() => 1, list)).afterMs).toBe(300);
});

test("a batch waits for its own lines, and a function that logs nothing does not wait", async () => {
  silence();
  slowReader(300);
  const batchOf = (handler) => finishCall(eachRecord(handler), sqsEvent([{ body: 1 }]), fakeContext());
  expect((await batchOf(throwing(new Error("boom")))).afterMs).toBe(300);
  expect([(await batchOf(() => {})).afterMs, (await finish(() => 1, [])).afterMs]).toEqual([0, 0]);
});

test("it waits for an async writer, but not past the timeout", async () => {
  expect(await finish(() => 1, [requestLog({ write: () => sleep(50) })])).toEqual({ result: 1, afterMs: 50 });
  expect(await finish(() => 1, [requestLog({ write: never })])).toEqual({ result: 1, afterMs: 990 });
});

test("waiting writes nothing, leaves no timer, and does not touch a stream that has nothing queued", async () => {
  slowReader(300, process.stderr);
  const stdout = jest.spyOn(process.stdout, "write");
  const handler = withInterceptors(() => 1, [requestLog({ write() {} })]);
  await Promise.all([handler({}, fakeContext()), jest.advanceTimersByTimeAsync(300)]);
  expect([process.stderr.write.mock.calls.map(([text]) => text), stdout.mock.calls, jest.getTimerCount()]).toEqual([
    [""],
    [],
    0,
  ]);
});

test("a reader that is only slower than one invocation's time is waited for again", async () => {
  slowReader(5000);
  const handler = withInterceptors(() => 1, [requestLog()]);
  const twice = () => handler({}, fakeContext()).then(() => handler({}, fakeContext()));
  expect((await finishCall(twice)).afterMs).toBe(1980);
});

test("a reader that has gone is waited for once, and again when it is back", async () => {
  slowReader(60_000);
  const log = [requestLog()];
  const times = [];
  const twice = async () => {
    for (const _ of [1, 2]) {
      const startedAt = Date.now();
      await eachRecord(() => {}, log)(sqsEvent([{ body: 1 }]), {});
      times.push(Date.now() - startedAt);
    }
  };
  await finishCall(twice);
  expect([...times, (await finish(() => 1, log)).afterMs, (await finish(() => 1, log)).afterMs]).toEqual([
    10_000, 0, 990, 990,
  ]);
});

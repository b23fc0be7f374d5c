// What a callback finds in its async context, once the invocation that made it has been cut off or has ended.
import { withInterceptors } from "lambda-interceptors";
import { eachRecord } from "lambda-interceptors/batch";
import { idempotent, memoryStore } from "lambda-interceptors/idempotency";
import { log, requestLog } from "lambda-interceptors/observability";
import { sqsEvent } from "lambda-interceptors/testing";
import { never, silence, sleep, throwing } from "../support/chain.js";
import { fakeContext, finish, finishCall, useFakeTimers } from "../support/clock.js";

useFakeTimers();

let lines;
beforeEach(() => {
  lines = [];
  silence();
});
const logging = () => requestLog({ write: (_, message, fields) => lines.push({ message, ...fields }) });
const lineSaying = (text) => lines.find(({ message }) => message === text);

/** Keeps a callback in the async context of whoever calls `leave`, until `fire`. Fake timers would not. */
function pendingCallback(callback) {
  let result;
  let release;
  const released = new Promise((resolve) => {
    release = resolve;
  });
  return {
    leave() {
      result = released.then(callback);
    },
    fire() {
      release();
      return result;
    },
  };
}

test("a line after a record's end names that record", async () => {
  const late = pendingCallback(() => log.info("Late"));
  await finishCall(eachRecord(late.leave, [logging()]), sqsEvent([{ body: 1 }]));
  await late.fire();
  expect(lineSaying("Late")).toMatchObject({ recordId: "message-0", afterEnd: true });
});

test("a cleanup after the deadline still logs as its invocation", async () => {
  await finish(never, [logging(), { afterCompletion: () => log.info("Cleaning") }]);
  expect(lineSaying("Cleaning")).toMatchObject({ requestId: expect.any(String) });
});

test.each([
  ["has answered", () => {}],
  ["has thrown", throwing(new Error("Failed"))],
])("a wrapped function that is called after its caller %s is inside nothing", async (_, end) => {
  const context = fakeContext();
  const late = pendingCallback(() => withInterceptors(never, [])({}, context));
  const leaving = () => end(late.leave());
  await finishCall(withInterceptors(leaving, []), {}, context);
  expect((await finishCall(late.fire)).afterMs).toBe(800);
});

test("a preHandle that returns true after the deadline needs no afterCompletion", async () => {
  const reported = [];
  await finish(() => 1, [{ preHandle: () => sleep(850).then(() => true) }], {
    onCleanupError: (error) => reported.push(error),
  });
  expect(reported).toEqual([]);
});

test("a store that hangs in its claim is told to stop at the deadline", async () => {
  const stoppedAt = [];
  const claim = (_key, _record, _now, signal) =>
    new Promise(() => signal.addEventListener("abort", () => stoppedAt.push(Date.now())));
  const startedAt = Date.now();
  await finish(() => 1, [idempotent({ store: { ...memoryStore(), claim }, key: () => "a" })]);
  expect(stoppedAt).toEqual([startedAt + 800]);
});

// Once a commit has succeeded, no time limit turns the answer into a failure. The deadline is at 800 ms, of 1,000.
import { jest } from "@jest/globals";
import { DeadlineError, timeout, withInterceptors } from "lambda-interceptors";
import { eachRecord } from "lambda-interceptors/batch";
import { http } from "lambda-interceptors/http";
import { withStreamingInterceptors } from "lambda-interceptors/stream";
import { httpEvent, invokeStreaming, sqsEvent } from "lambda-interceptors/testing";
import { never, silence, sleep, throwing } from "../support/chain.js";
import { between, block, finish, finishCall, useFakeTimers } from "../support/clock.js";
import { noted } from "../support/driver.js";

useFakeTimers();
const boom = new Error("boom");
let trace;
beforeEach(() => {
  trace = [];
  silence();
});
const taking = (ms, name) => noted(trace, { name, commit: () => sleep(ms) });
const committing = (ms, ...list) => withInterceptors(() => "done", [...list, taking(ms)]);
const cleaning = (ms) => ({ afterCompletion: () => sleep(ms).then(() => trace.push("cleaned")) });

test("a commit that ends in the last moments is a success, and the cleanup gets the rest", async () => {
  expect(await finishCall(committing(970, cleaning(5)))).toEqual({ result: "done", afterMs: 975 });
  expect([trace, jest.getTimerCount()]).toEqual([["commit", "cleaned"], 0]);
});

test("a stream then still starts", async () => {
  async function* body() {
    yield "whole";
  }
  const handler = withStreamingInterceptors(body, [http(), taking(970)]);
  expect((await finishCall(() => invokeStreaming(handler, httpEvent(), { timeoutMs: 1000 }))).result.body).toBe(
    "whole",
  );
});

test("the second of two commits starts after the deadline, but not when it could no longer answer", async () => {
  expect((await finish(() => 1, [taking(10, "outer "), taking(900)])).result).toBe(1);
  expect((await finish(() => 1, [taking(10, "outer "), taking(990)])).error).toBeInstanceOf(DeadlineError);
  expect(trace).toEqual(["commit", "outer commit", "commit", "outer rollback"]);
});

test("the signal has fired by the time that a commit is given up", async () => {
  const afterCompletion = ({ signal }) => trace.push(signal.aborted);
  await finish(() => 1, [{ afterCompletion }, noted(trace, { commit: never })]);
  await finish(() => 1, [{ afterCompletion }, noted(trace, { commit: throwing(boom) })]);
  expect(trace).toEqual([true, false]);
});

test("a cleanup that hangs after a commit still hears of the deadline", async () => {
  const afterCompletion = ({ signal }) => new Promise((resolve) => signal.addEventListener("abort", resolve));
  expect(await finishCall(committing(10, { afterCompletion }))).toEqual({ result: "done", afterMs: between(800, 990) });
});

describe("a chain around one that commits", () => {
  const slowHook = (ms) => ({ postHandle: () => sleep(ms) });

  test.each([
    ["the commit outlasts its timeout", () => committing(300), [timeout(100), slowHook(1)], 301],
    ["the inner cleanup does", () => committing(1, cleaning(300)), [timeout(100)], 301],
    ["its own postHandle does", () => committing(1), [timeout(100), slowHook(300)], 301],
    ["the commit outlasts its deadline", () => committing(950), [slowHook(10)], 960],
    ["the inner cleanup then hangs", () => committing(900, { afterCompletion: never }), [slowHook(10)], 960],
    ["there is a third chain between them", () => withInterceptors(committing(950), [slowHook(5)]), [slowHook(5)], 960],
  ])("passes the success on if %s", async (_, inner, list, afterMs) => {
    expect(await finish(inner(), list)).toEqual({ result: "done", afterMs });
  });

  test("gives an inner cleanup that hangs no more time than it usually has", async () => {
    expect((await finish(committing(1, { afterCompletion: never }), [])).afterMs).toBe(750);
  });

  test("gives a later inner chain no timeout", async () => {
    const later = withInterceptors(() => sleep(300).then(() => "later"), []);
    const handler = (event, context) => committing(1)(event, context).then(() => later(event, context));
    expect((await finish(handler, [timeout(100)])).result).toBe("later");
  });

  test("is still cut off, in time for its cleanup, if it then hangs", async () => {
    const { error, afterMs } = await finish(
      (...all) => committing(1)(...all).then(never),
      [timeout(100), cleaning(20)],
    );
    expect([error.message, afterMs, trace]).toEqual([
      "Lambda's timeout is near",
      between(820, 990),
      ["commit", "cleaned"],
    ]);
  });

  test("has its timeout again if the commit fails", async () => {
    const failing = withInterceptors(() => 1, [noted(trace, { commit: () => sleep(300).then(throwing(boom)) })]);
    const { error, afterMs } = await finish((...all) => failing(...all).catch(never), [timeout(100)]);
    expect([error.message, afterMs < 310]).toEqual(["The timeout of 100 ms has passed", true]);
  });

  test("has the commit refused once it has timed out", async () => {
    const { error } = await finish(committing(1, { beforeSend: () => sleep(200) }), [timeout(100)]);
    expect([error.name, trace]).toEqual(["DeadlineError", ["rollback"]]);
  });

  test("with no deadline waits for the commit too", async () => {
    const inner = withInterceptors(() => "done", [taking(5000)], { deadlineMarginMs: false });
    expect((await finish(inner, [timeout(100)], { deadlineMarginMs: false })).result).toBe("done");
  });
});

test("a record's commit does not lift the limits of the other records", async () => {
  const batch = eachRecord(({ body }) => (body === "slow" ? never() : 1), [taking(1)], { concurrency: 1 });
  const { result, afterMs } = await finishCall(
    withInterceptors(batch, [timeout(400)]),
    sqsEvent([{ body: "a" }, { body: "slow" }]),
  );
  expect([result.batchItemFailures, afterMs]).toEqual([[{ itemIdentifier: "message-1" }], 300]);
});

test("a refusal that has blocked past the deadline still leaves", async () => {
  const refusing = { preHandle: ({ respond }) => block(850) ?? respond("no") };
  expect((await finish(() => 1, [taking(1), refusing])).result).toBe("no");
});

test.each([
  ["while its chain cleans up", 150, [timeout(100), cleaning(100)]],
  ["after its chain has returned", 300, [timeout(100)]],
  ["after the deadline", 850, []],
])("a handler that was cut off cannot start a chain %s", async (_, ms, list) => {
  let late;
  function handler(event, context) {
    late = sleep(ms)
      .then(() => committing(1)(event, context))
      .catch((error) => error);
    return late;
  }
  await finish(handler, list);
  expect([await late, trace.includes("commit")]).toEqual([expect.any(DeadlineError), false]);
});

import { withInterceptors } from "lambda-interceptors";
import { sleep } from "../support/chain.js";
import { finishCall, useFakeTimers } from "../support/clock.js";
import { noted } from "../support/driver.js";

useFakeTimers();

test("a mock that gives a function for every member is not taken for a client that has left", async () => {
  const deepMock = () => new Proxy(() => {}, { get: deepMock });
  const trace = [];
  const ended = await finishCall(
    withInterceptors(() => "done", [noted(trace)]),
    {},
    new Proxy({}, { get: deepMock }),
  );
  expect([ended.result, trace]).toEqual(["done", ["commit"]]);
});

test("a clock that gives null sets no deadline", async () => {
  const slow = withInterceptors(() => sleep(5000).then(() => "done"), []);
  expect((await finishCall(slow, {}, { getRemainingTimeInMillis: () => null })).result).toBe("done");
});

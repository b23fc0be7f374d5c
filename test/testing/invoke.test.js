import { jest } from "@jest/globals";
import { invoke, lambdaContext } from "lambda-interceptors/testing";
import { never } from "../support/chain.js";

afterEach(() => jest.useRealTimers());

test("a context counts down, past zero too, and has its own request id", () => {
  jest.useFakeTimers();
  const { getRemainingTimeInMillis, awsRequestId, invokedFunctionArn } = lambdaContext({
    timeoutMs: 100,
    functionName: "f",
  });
  jest.advanceTimersByTime(130);
  expect(getRemainingTimeInMillis()).toBe(-30);
  expect(awsRequestId).not.toBe(lambdaContext().awsRequestId);
  expect(invokedFunctionArn).toMatch(/:function:f$/);
});

test("the event and the result pass through JSON", async () => {
  const result = await invoke((event) => [typeof event.at, "gone" in event, new Date(0)], {
    at: new Date(),
    gone: undefined,
  });
  expect(result).toEqual(["string", false, "1970-01-01T00:00:00.000Z"]);
  expect(await invoke(() => {}, {})).toBeNull();
  await expect(invoke(() => 1n, {})).rejects.toThrow("The result cannot be sent as JSON");
});

test("a handler that outlasts the timeout is given up on", async () => {
  await expect(invoke(never, {}, { timeoutMs: 10 })).rejects.toThrow("Task timed out after 0.01 seconds");
});

test("it sets context members, leaves no timer and refuses unknown options", async () => {
  jest.useFakeTimers();
  expect(await invoke((_, { tenantId }) => tenantId, {}, { context: { tenantId: "t" } })).toBe("t");
  expect(jest.getTimerCount()).toBe(0);
  await expect(invoke(never, {}, { timeout: 1 })).rejects.toThrow("unknown option timeout");
});

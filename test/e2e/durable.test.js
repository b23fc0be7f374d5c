// The chain outside and inside withDurableExecution, on AWS's SDK and its local runner.
import { withDurableExecution } from "@aws/durable-execution-sdk-js";
import { LocalDurableTestRunner } from "@aws/durable-execution-sdk-js-testing";
import { jest } from "@jest/globals";
import { withInterceptors } from "lambda-interceptors";
import { idempotent, memoryStore } from "lambda-interceptors/idempotency";
import { requestLog } from "lambda-interceptors/observability";
import { sleep } from "../support/chain.js";

// In real time: skipping it would fire the deadline too, and resume a wait without ending the invocation.
beforeAll(() => LocalDurableTestRunner.setupTestEnvironment({ skipTime: false }));
afterAll(() => LocalDurableTestRunner.teardownTestEnvironment());

const run = (handlerFunction, payload = { id: "order-1" }) =>
  new LocalDurableTestRunner({ handlerFunction }).run({ payload });
const once = (store) => idempotent({ store, key: ({ event }) => event.id });
let charges;
let lines;
const logging = () => requestLog({ write: (_level, _message, fields) => lines.push(fields) });
async function workflow(event, context) {
  const charge = await context.step("charge", async () => ++charges);
  await context.wait("cool off", { seconds: 2 });
  if (event.fails) throw new RangeError("out of stock");
  return { charge };
}
beforeEach(() => {
  charges = 0;
  lines = [];
});

/** Gives the handler's invocations little time, so that a timer left by a suspension would soon fire. */
const hurried = (handler) => (event, context) => handler(event, { ...context, getRemainingTimeInMillis: () => 1200 });

test("outside, each invocation completes, and a suspension is an answer like any other", async () => {
  const seen = [];
  const watch = { afterCompletion: (invocation) => seen.push(invocation) };
  const execution = await run(hurried(withInterceptors(withDurableExecution(workflow), [logging(), watch])));
  await sleep(1300);
  expect(execution.getResult()).toEqual({ charge: 1 });
  expect(seen.map(({ response, signal }) => [response.Status, signal.aborted])).toEqual([
    ["PENDING", false],
    ["SUCCEEDED", false],
  ]);
  expect(lines.map(({ outcome }) => outcome)).toEqual(["handled", "handled"]);
});

test("inside, a suspension leaves no timer and no DeadlineError, and only the last run completes", async () => {
  const entered = [];
  const afterCompletion = jest.fn();
  const watch = { preHandle: (invocation) => entered.push(invocation) > 0, afterCompletion };
  const execution = await run(hurried(withDurableExecution(withInterceptors(workflow, [logging(), watch]))));
  await sleep(1300);
  expect(execution.getResult()).toEqual({ charge: 1 });
  expect(entered.map(({ error, signal }) => [error, signal.aborted])).toEqual([
    [undefined, false],
    [undefined, false],
  ]);
  expect(afterCompletion).toHaveBeenCalledTimes(1);
  expect(lines).toMatchObject([{ outcome: "handled", requestId: expect.any(String) }]);
});

test("inside, a replay passes its own hold, and a second execution gets the first answer", async () => {
  const handler = withInterceptors(withDurableExecution(withInterceptors(workflow, [once(memoryStore())])), [
    logging(),
  ]);
  expect([(await run(handler)).getResult(), (await run(handler)).getResult(), charges]).toEqual([
    { charge: 1 },
    { charge: 1 },
    1,
  ]);
});

test("inside, a failure after a suspension frees the key", async () => {
  const handler = withDurableExecution(withInterceptors(workflow, [once(memoryStore())]));
  expect((await run(handler, { id: "order-1", fails: true })).getError()).toMatchObject({ errorType: "RangeError" });
  expect((await run(handler)).getResult()).toEqual({ charge: 2 });
});

test("outside, idempotent says where it belongs", async () => {
  let envelope;
  const durable = withDurableExecution(workflow);
  await run((event, context) => {
    envelope = event;
    return durable(event, context);
  });
  await expect(withInterceptors(durable, [once(memoryStore())])(envelope)).rejects.toThrow(
    "use it inside withDurableExecution()",
  );
});

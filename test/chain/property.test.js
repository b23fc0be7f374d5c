import { jest } from "@jest/globals";
import fc from "fast-check";
import { DeadlineError, withInterceptors } from "lambda-interceptors";
import { lambdaContext } from "lambda-interceptors/testing";
import { sleep } from "../support/chain.js";

const deadlineMs = 800;
const step = (usual, ...others) =>
  fc.record({
    does: fc.oneof({ weight: 8, arbitrary: fc.constant(usual) }, fc.constantFrom(...others)),
    // Null is a synchronous hook. No sum of these delays is the deadline itself.
    delayMs: fc.constantFrom(null, null, null, 0, 21, 21, 210, 420),
  });
const optional = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 3 });
const interceptors = fc.array(
  fc.record({
    scope: optional(step("proceed", "throw", "nothing")),
    preHandle: optional(step("pass", "stop", "throw", "nothing")),
    postHandle: optional(step("nothing", "answer", "throw")),
    resolveError: optional(step("nothing", "answer", "answer", "throw")),
    beforeSend: optional(step("nothing", "answer", "throw")),
    afterCompletion: step("nothing", "throw"),
  }),
  { maxLength: 12 },
);

async function play(specs, handlerSpec) {
  const startedAt = Date.now();
  const calls = [];
  const passed = new Map();
  const perform = (index, hook, { does, delayMs }, invocation, second) => {
    calls.push({ index, hook, second, atMs: Date.now() - startedAt });
    const act = () => {
      if (does === "throw") throw new Error(`${index}.${hook}`);
      if (does === "pass") passed.set(index, Date.now() - startedAt);
      if (does === "stop") return invocation.respond(index);
      return does === "proceed" ? second() : { pass: true, answer: index }[does];
    };
    return delayMs === null ? act() : sleep(delayMs).then(act);
  };
  const list = specs.map((spec, index) => {
    const interceptor = {};
    for (const [hook, behaviour] of Object.entries({
      ...spec,
      preHandle: spec.preHandle ?? { does: "pass", delayMs: null },
    })) {
      if (behaviour) interceptor[hook] = (invocation, second) => perform(index, hook, behaviour, invocation, second);
    }
    return interceptor;
  });
  const wrapped = withInterceptors(() => perform(-1, "handler", handlerSpec), list, { onCleanupError() {} });
  const ended = Promise.allSettled([wrapped({}, lambdaContext({ timeoutMs: 1000 }))]).then(([outcome]) => ({
    error: outcome.reason,
    callsAtEnd: calls.length,
  }));
  await jest.runAllTimersAsync();
  return { calls, passed, ...(await ended) };
}

test("whoever entered completes exactly once, in reverse, whatever happens", async () => {
  jest.useFakeTimers({ doNotFake: ["nextTick", "queueMicrotask", "setImmediate"] });
  const reached = { deadline: 0, latecomer: 0, handler: 0 };
  const property = fc.asyncProperty(interceptors, step("answer", "throw"), async (specs, handlerSpec) => {
    const { calls, passed, error, callsAtEnd } = await play(specs, handlerSpec);
    const of = (...hooks) => calls.filter(({ hook }) => hooks.includes(hook));
    const completed = of("afterCompletion").map(({ index }) => index);
    const inTime = [...passed.keys()].filter((index) => passed.get(index) < deadlineMs);

    expect(completed.toSorted()).toEqual([...passed.keys()].sort());
    expect(completed.filter((index) => inTime.includes(index))).toEqual(inTime.toReversed());
    expect(calls.slice(callsAtEnd).filter(({ index }) => inTime.includes(index))).toEqual([]);
    expect(of("afterCompletion").filter(({ second }) => second !== error)).toEqual([]);
    expect(of("scope", "preHandle", "handler", "postHandle").filter(({ atMs }) => atMs > deadlineMs)).toEqual([]);
    expect(of("postHandle", "resolveError", "beforeSend").filter(({ index }) => !inTime.includes(index))).toEqual([]);
    expect(of("handler")).toHaveLength(inTime.length === specs.length ? 1 : 0);

    reached.deadline += error instanceof DeadlineError;
    reached.latecomer += passed.size > inTime.length;
    reached.handler += of("handler").length;
  });
  await fc.assert(property, { seed: 1, numRuns: 1500 });
  jest.useRealTimers();
  expect(Math.min(...Object.values(reached))).toBeGreaterThan(20);
});

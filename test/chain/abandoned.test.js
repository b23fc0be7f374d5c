// Work that the chain has stopped waiting for cannot answer, however and whenever it tries.
import { DeadlineError, timeout, when, withInterceptors } from "lambda-interceptors";
import { http } from "lambda-interceptors/http";
import { requestLog } from "lambda-interceptors/observability";
import { httpEvent } from "lambda-interceptors/testing";
import { never, silence, sleep, throwing } from "../support/chain.js";
import { finish, finishCall, useFakeTimers } from "../support/clock.js";

useFakeTimers();
beforeEach(() => silence());

const lateAnswers = {
  "a respond that it took earlier":
    ({ respond }) =>
    () =>
      respond("late"),
  "invocation.respond": (invocation) => () => invocation.respond("late"),
  "an assignment": (invocation) => () => {
    invocation.response = "late";
  },
};

describe.each(Object.entries(lateAnswers))("with %s", (_, prepare) => {
  describe.each(["handler", "scope", "preHandle", "postHandle"])("an abandoned %s", (step) => {
    /** The late answer comes in the middle of the hook, which is as close to the hook's own as it can be. */
    function finishWith(hook, returned, earlier = []) {
      let answerLate;
      function hang(invocation) {
        answerLate = prepare(invocation);
        return never();
      }
      const watching = {
        async [hook]() {
          await sleep(1);
          answerLate();
          return returned;
        },
      };
      if (step === "handler") return finish((_event, _context, invocation) => hang(invocation), [...earlier, watching]);
      return finish(() => 1, [...earlier, watching, { [step]: hang }]);
    }

    test.each([undefined, false])("does not answer for a resolveError that returns %p", async (returned) => {
      expect((await finishWith("resolveError", returned)).error).toBeInstanceOf(DeadlineError);
    });

    test("does not replace the answer in a beforeSend", async () => {
      expect((await finishWith("beforeSend", undefined, [{ resolveError: () => 504 }])).result).toBe(504);
    });
  });

  test("a handler that reacts to the signal does not answer", async () => {
    const handler = (_event, _context, invocation) =>
      new Promise(() => invocation.signal.addEventListener("abort", prepare(invocation)));
    expect((await finish(handler, [timeout(10), { async resolveError() {} }])).error).toBeInstanceOf(DeadlineError);
  });

  test("an abandoned resolveError does not answer for the next", async () => {
    const boom = new Error("boom");
    let answerLate;
    const hung = {
      resolveError(invocation) {
        answerLate = prepare(invocation);
        return never();
      },
    };
    expect((await finish(throwing(boom), [{ resolveError: () => void answerLate() }, hung])).error).toBe(boom);
  });
});

test("a hook after the deadline may assign the response and then wait", async () => {
  async function resolveError(invocation) {
    await sleep(1);
    invocation.response = 504;
    await sleep(1);
  }
  expect((await finish(never, [{ resolveError }])).result).toBe(504);
});

test("its stand-in has the same state and members, and cleanup gets the first object again", async () => {
  const seen = {};
  const watching = {
    preHandle(invocation) {
      seen.first = invocation;
      return invocation.provide({ user: "ada" });
    },
    resolveError(invocation) {
      seen.standIn = invocation;
      invocation.event = "replaced";
      return 504;
    },
    afterCompletion(invocation) {
      seen.last = invocation;
    },
  };
  await finish(never, [watching]);
  expect(seen.standIn.state).toBe(seen.first.state);
  expect(seen.standIn.signal.aborted).toBe(true);
  expect(seen.first).toMatchObject({ event: "replaced", response: 504 });
  expect(seen.last).toBe(seen.first);
});

test("built-in interceptors still know the invocation", async () => {
  const marking = when(() => true, { beforeSend: (_, response) => ({ ...response, body: "marked" }) });
  const handler = withInterceptors(never, [requestLog({ write() {} }), marking, http()]);
  const { result } = await finishCall(handler, httpEvent({ headers: { "x-correlation-id": "mine" } }));
  expect(result).toMatchObject({ statusCode: 504, body: "marked", headers: { "x-correlation-id": "mine" } });
});

test("the cleanup that hangs is the one that is reported, even if a late preHandle enters meanwhile", async () => {
  const blamed = [];
  const list = [
    { name: "hung", afterCompletion: never },
    { name: "late", preHandle: () => sleep(870).then(() => true), afterCompletion() {} },
  ];
  await finish(() => 1, list, { onCleanupError: (_, { name }) => blamed.push(name) });
  expect(blamed).toEqual(["hung"]);
});

// Hooks as people write them by habit.
import { jest } from "@jest/globals";
import { exceptionHandler, interceptorList, when, withInterceptors } from "lambda-interceptors";
import { eachRecord } from "lambda-interceptors/batch";
import { authorize, HttpError, http } from "lambda-interceptors/http";
import { httpEvent, invoke, sqsEvent } from "lambda-interceptors/testing";
import { printed, silence, throwing } from "../support/chain.js";
import { behindHttp, send } from "../support/http.js";

const call = (handler, interceptors) => invoke(withInterceptors(handler, interceptors), {});
const boom = new Error("boom");

describe.each([
  ["postHandle", () => "result"],
  ["beforeSend", () => "result"],
  ["resolveError", throwing(boom)],
])("in %s", (hook, handler) => {
  test.each([
    ["return respond(x)", ({ respond }) => respond("x"), "x"],
    ["an async respond(x)", async ({ respond }) => respond(await "x"), "x"],
    ["respond(x) alone", ({ respond }) => void respond("x"), "x"],
    ["respond(x), then true", ({ respond }) => !respond("x"), "x"],
    ["respond(x), then null", ({ respond }) => respond("x") || null, "x"],
    ["respond(x), then another response", ({ respond }) => respond("x") || "y", "y"],
    ["respond(false)", ({ respond }) => respond(false), false],
    ["respond(undefined)", ({ respond }) => respond(undefined), null],
    ["an assignment", (invocation) => void Object.assign(invocation, { response: "x" }), "x"],
  ])("%s is the answer", async (_, act, expected) => {
    const logged = silence();
    expect(await call(handler, [{ [hook]: act }])).toBe(expected);
    expect(logged).not.toHaveBeenCalled();
  });
});

test("the handler may return respond(x) too, and a hook reads back what it assigned", async () => {
  const postHandle = (invocation) => {
    invocation.response = [invocation.response];
    invocation.response.push("y");
  };
  expect(await call((_event, _context, { respond }) => respond("x"), [{ postHandle }])).toEqual(["x", "y"]);
});

test("respond() changes nothing in afterCompletion or a scope's end, nor before a throw", async () => {
  const list = [
    {
      scope: ({ respond }, proceed) => proceed().then(() => respond("scope")),
      afterCompletion: ({ respond }) => respond("late"),
    },
  ];
  expect(await call(() => 1, list)).toBe(1);
  const refusing = { preHandle: ({ respond }) => respond(401) || throwing(boom)() };
  await expect(call(() => 1, [{ resolveError() {} }, refusing])).rejects.toBe(boom);
});

describe("from resolveError", () => {
  const onlyRangeErrors = { resolveError: (_, error) => error instanceof RangeError && "range" };

  test("a plain false passes the error on", async () => {
    expect(await call(throwing(new RangeError()), [onlyRangeErrors])).toBe("range");
    expect(await call(throwing(boom), [{ resolveError: () => "next" }, onlyRangeErrors])).toBe("next");
  });

  test("so a queued message is not deleted", async () => {
    silence();
    const { batchItemFailures } = await invoke(eachRecord(throwing(boom), [onlyRangeErrors]), sqsEvent([{ body: 1 }]));
    expect(batchItemFailures).toHaveLength(1);
  });

  test.each([null, true, 0, ""])("%j answers, and the error that it swallows is logged with a hint", async (answer) => {
    const logged = silence();
    expect(await call(throwing(boom), [{ name: "mine", resolveError: () => answer }])).toBe(answer);
    expect(printed(logged)).toContain(`mine answered ${JSON.stringify(answer)}; return undefined to pass an error on`);
    expect(printed(logged)).toContain("boom");
  });

  test.each([
    ["the error itself", (_, error) => error],
    ["another error", (_, cause) => new Error("Mapped", { cause })],
  ])("%s as the answer does not acknowledge a record", async (_, resolveError) => {
    const logged = silence();
    const { batchItemFailures } = await invoke(eachRecord(throwing(boom), [{ resolveError }]), sqsEvent([{ body: 1 }]));
    expect([batchItemFailures.length, printed(logged)]).toEqual([1, expect.stringContaining("boom")]);
  });

  test("rethrowing the wrapper of a non-Error leaves Lambda the original, and asks nobody else", async () => {
    const list = [{ resolveError: () => "earlier" }, { resolveError: (_, error) => throwing(error)() }];
    await expect(call(throwing("Unauthorized"), list)).rejects.toBe("Unauthorized");
  });
});

test("a bare thenable works in every position, and is run once", async () => {
  const runs = [];
  const thenable = (name, outcome, settle = 0) => ({
    // biome-ignore lint/suspicious/noThenProperty: this is what is tested
    then(...callbacks) {
      runs.push(name);
      setTimeout(callbacks[settle], 1, outcome);
    },
  });
  const list = [
    http(),
    authorize(() => thenable("authorize", true)),
    when(() => thenable("when", true), {
      scope: (_, proceed) => proceed().then(() => thenable("scope")),
      preHandle: () => thenable("pre", true),
      postHandle: () => thenable("post", boom, 1),
      resolveError: () => thenable("resolve", "resolved"),
      beforeSend: (_, response) => thenable("send", `${response}!`),
      afterCompletion: () => thenable("after", boom, 1),
    }),
  ];
  const handler = withInterceptors(() => thenable("handler"), list, { onCleanupError: () => thenable("report") });
  expect((await invoke(handler, httpEvent())).body).toBe("resolved!");
  expect(runs.join(" ")).toBe("authorize when pre handler post resolve send after report scope");
});

test.each([0, 1])("one when() that is listed twice completes only at the place that entered (%i)", async (chosen) => {
  let asked = 0;
  const trace = [];
  const twice = when(() => asked++ === chosen, { afterCompletion: () => trace.push("twice") });
  await call(() => 1, [twice, { afterCompletion: () => trace.push("between") }, twice]);
  expect(trace).toEqual(chosen === 0 ? ["between", "twice"] : ["twice", "between"]);
});

describe("when wrapping", () => {
  const wrap = (interceptor) => () => withInterceptors(() => 1, [interceptor]);

  test.each([
    ...["preHandler", "prehandler", "pre_handle", "preHandel", "perHandle", "preHandl", "onPreHandle"].map((name) => [
      name,
      "preHandle",
    ]),
    ["postHandler", "postHandle"],
    ["afterComplete", "afterCompletion"],
    ["afterCompleted", "afterCompletion"],
    ["afterComplition", "afterCompletion"],
    ["resolveErrors", "resolveError"],
    ["resolveException", "resolveError"],
    ["beforeSent", "beforeSend"],
  ])("%s is refused, unless %s is there too", (name, hook) => {
    expect(wrap({ [name]() {}, scope() {} })).toThrow(`has ${name}: rename it ${hook}`);
    expect(wrap({ [name]() {}, [hook]() {} })).not.toThrow();
  });

  test("ordinary members pass", () => {
    expect(
      wrap({ scopes() {}, score() {}, resolveErrorCode() {}, useHandle() {}, preHandled: 0, afterCompletion() {} }),
    ).not.toThrow();
  });

  test("a class without new says so", () => {
    class Login {
      preHandle = () => true;
    }
    expect(wrap(Login)).toThrow("Interceptor Login is a class: write new Login()");
  });

  test("interceptorList gives the list back, and checks it", () => {
    const list = [http()];
    expect(interceptorList(list)).toBe(list);
    expect(() => interceptorList([http])).toThrow("call it, as in http()");
  });
});

describe("exceptionHandler", () => {
  class OutOfStock extends Error {}
  class OutOfTea extends OutOfStock {}
  const handling = exceptionHandler(
    OutOfStock,
    (error, { state }) => new HttpError(409, `${state.request.method} ${error.message}`),
  );

  test("answers its class and subclasses, and an HttpError is answered as if thrown", async () => {
    const response = await send(behindHttp(throwing(new OutOfTea("tea")), [handling]));
    expect([response.status, response.json().detail]).toEqual([409, "GET tea"]);
  });

  test("passes on other errors, and those for which it returns nothing", async () => {
    const handle = jest.fn();
    await expect(
      call(throwing(boom), [exceptionHandler(Error, handle), exceptionHandler(OutOfStock, () => 1)]),
    ).rejects.toBe(boom);
    expect(handle).toHaveBeenCalledTimes(1);
  });

  test("sees a thrown instance that is no Error", async () => {
    class Refusal {}
    expect(await call(throwing(new Refusal()), [exceptionHandler(Refusal, () => "seen")])).toBe("seen");
    expect(() =>
      exceptionHandler(
        () => {},
        () => {},
      ),
    ).toThrow("must be a class");
  });
});

test("a list that is not spread is refused as one", () => {
  expect(() => withInterceptors(() => 1, [[{ preHandle: () => true }]])).toThrow("is a list: spread it");
});

import { runInNewContext } from "node:vm";
import { jest } from "@jest/globals";
import { defineInterceptor, withInterceptors } from "lambda-interceptors";
import { lambdaContext } from "lambda-interceptors/testing";
import { silence, sleep, throwing, traced } from "../support/chain.js";
import { inFreshProcess } from "../support/process.js";

const call = (handler, interceptors, options) => withInterceptors(handler, interceptors, options)({}, lambdaContext());
const boom = new Error("boom");
let trace;
beforeEach(() => {
  trace = [];
});

describe("the wrapped function", () => {
  test("declares two parameters, even around a handler of three, and always returns a promise", async () => {
    const wrapped = withInterceptors((_event, _context, _invocation) => 1, []);
    expect(wrapped).toHaveLength(2);
    expect(wrapped({}, lambdaContext())).toBeInstanceOf(Promise);
    await expect(call(throwing(boom), [])).rejects.toBe(boom);
  });

  test("gives the handler the event, the context and the invocation", async () => {
    const handler = jest.fn();
    const context = lambdaContext();
    const replace = defineInterceptor({
      preHandle(invocation) {
        invocation.event = { n: invocation.event.n + 1 };
        return invocation.provide({ seen: invocation.event.n });
      },
    });
    await withInterceptors(handler, [replace, replace])({ n: 0 }, context);
    const [event, given, invocation] = handler.mock.calls[0];
    expect(event).toEqual({ n: 2 });
    expect(given).toBe(context);
    expect(invocation).toMatchObject({ event, handler, state: { seen: 2 }, response: undefined, error: undefined });
  });

  test("is not affected by later changes to the list", async () => {
    const list = [];
    const wrapped = withInterceptors(() => 1, list);
    list.push({ preHandle: throwing(boom) });
    expect(await wrapped()).toBe(1);
  });

  test("calls each hook of a class instance with `this` intact", async () => {
    class Counting {
      #calls = 0;
      scope(_, proceed) {
        this.#calls++;
        return proceed();
      }
      preHandle() {
        return ++this.#calls > 0;
      }
      postHandle() {
        throw new Error(String(++this.#calls));
      }
      resolveError() {
        return ++this.#calls;
      }
      beforeSend() {
        return ++this.#calls;
      }
      afterCompletion() {
        trace.push(++this.#calls);
      }
    }
    expect(await call(() => 0, [new Counting()])).toBe(5);
    expect(trace).toEqual([6]);
  });

  test("10,000 overlapping invocations share no state", async () => {
    const completed = [];
    const remember = {
      async preHandle({ event, provide, state }) {
        const before = Object.keys(state);
        await sleep(event.id % 7);
        return provide({ id: event.id, before });
      },
      resolveError: ({ state }, error) => `${state.id} failed with ${error.message}`,
      afterCompletion: ({ event, state }) => completed.push(event.id - state.id + state.before.length),
    };
    const refuse = { preHandle: ({ state, respond }) => state.id % 3 !== 1 || respond(`${state.id} refused`) };
    const wrapped = withInterceptors(
      async ({ id }, _context, { state }) => {
        await sleep(id % 5);
        if (id % 3 === 2) throw new Error(String(id));
        return `${state.id} handled`;
      },
      [remember, refuse],
    );
    const ids = Array.from({ length: 10_000 }, (_, id) => id);
    const answers = await Promise.all(ids.map((id) => wrapped({ id }, lambdaContext({ timeoutMs: 60_000 }))));
    expect(answers).toEqual(ids.map((id) => `${id} ${["handled", "refused", `failed with ${id}`][id % 3]}`));
    expect(completed).toEqual(ids.map(() => 0));
  });

  test.each([
    ["on-demand", [true, false]],
    [undefined, [true, false]],
    ["provisioned-concurrency", [false, false]],
    ["lambda-managed-instances", [false, false]],
  ])("coldStart with initialisation type %s", async (type, expected) => {
    const source = `import { withInterceptors } from "lambda-interceptors";
      const wrap = () => withInterceptors((e, c, { coldStart }) => coldStart, []);
      console.log(JSON.stringify(await Promise.all([wrap()(), wrap()()])));`;
    expect(await inFreshProcess(source, { env: { AWS_LAMBDA_INITIALIZATION_TYPE: type } })).toEqual(expected);
  });
});

describe("only those that entered get later hooks", () => {
  test("success: forward, then each phase in reverse", async () => {
    const adding = (name) =>
      traced(name, trace, { postHandle: (_, r) => r + name, beforeSend: (_, r) => `${r}>${name}` });
    expect(await call(() => "h", [adding("A"), adding("B")])).toBe("hBA>B>A");
    expect(trace.join(" ")).toBe("A.pre B.pre B.post A.post B.send A.send B.after A.after");
  });

  test("a refusal completes the earlier ones, and says who refused", async () => {
    const list = [
      traced("A", trace, { afterCompletion: ({ stoppedBy }) => trace.push(`by ${stoppedBy}`) }),
      traced("B", trace),
      traced("C", trace, { preHandle: ({ respond }) => respond(401) }),
      traced("D", trace),
    ];
    expect(await call(throwing(boom), list)).toBe(401);
    expect(trace.join(" ")).toBe("A.pre B.pre C.pre B.send A.send B.after A.after by C");
  });

  test("a preHandle that throws keeps its own error, and later interceptors hear nothing", async () => {
    const list = [traced("A", trace), traced("B", trace, { preHandle: throwing(boom) }), traced("C", trace)];
    await expect(call(() => 1, list)).rejects.toBe(boom);
    expect(trace.join(" ")).toBe("A.pre B.pre A.resolve A.after");
  });

  test.each([
    ["respond(undefined)", ({ respond }) => respond(undefined), undefined],
    ["an assigned response", (invocation) => !Object.assign(invocation, { response: 0 }), 0],
  ])("%s stops the handler", async (_, preHandle, expected) => {
    expect(await call(throwing(boom), [{ preHandle }])).toBe(expected);
  });

  test.each([null, 0, "", false])("%p is a result and a response", async (value) => {
    expect(await call(() => 1, [{ postHandle: () => value }])).toBe(value);
    expect(await call(() => 1, [{ beforeSend: async () => value }])).toBe(value);
  });

  test.each([null, 0, ""])("%p is an answer to an error", async (value) => {
    silence();
    expect(await call(throwing(boom), [{ resolveError: () => value }])).toBe(value);
  });
});

describe("it fails closed", () => {
  test.each([
    ["nothing", () => {}, "Interceptor auth returned undefined from preHandle"],
    ["a response", async () => ({ statusCode: 401 }), "Interceptor auth returned object from preHandle"],
    ["a truthy value", () => 1, "Interceptor auth returned number from preHandle"],
    ["false with no response", () => false, "Interceptor auth returned false with no response"],
    ["true with a response", ({ respond }) => !respond(401), "Interceptor auth set a response but returned true"],
  ])("when preHandle returns %s", async (_, preHandle, message) => {
    const handler = jest.fn();
    await expect(call(handler, [traced("A", trace), { name: "auth", preHandle }])).rejects.toThrow(message);
    expect(handler).not.toHaveBeenCalled();
    expect(trace).toEqual(["A.pre", "A.resolve", "A.after"]);
  });

  test("naming an unnamed interceptor by its class or its place", async () => {
    class Login {
      preHandle() {}
    }
    await expect(call(() => 1, [new Login()])).rejects.toThrow("Interceptor Login ");
    await expect(call(() => 1, [traced("A", trace), { preHandle() {} }])).rejects.toThrow("Interceptor #2 ");
  });
});

describe("errors", () => {
  test("the first answer wins; afterCompletion sees no error, but invocation.error stays", async () => {
    const afterCompletion = jest.fn();
    const list = [
      traced("A", trace, { afterCompletion }),
      traced("B", trace, { resolveError: () => "resolved" }),
      traced("C", trace),
    ];
    expect(await call(throwing(boom), list)).toBe("resolved");
    expect(trace.join(" ")).toBe("A.pre B.pre C.pre C.resolve B.resolve C.send B.send A.send C.after B.after A.after");
    expect(afterCompletion).toHaveBeenCalledWith(expect.objectContaining({ error: boom }), undefined);
  });

  test("decorating hooks never turn a crash into success", async () => {
    const decorate = { postHandle: () => ({ headers: {} }), beforeSend: () => ({ headers: {} }) };
    await expect(call(throwing(boom), [decorate])).rejects.toBe(boom);
  });

  test.each([
    ["resolveError", throwing(boom)],
    ["beforeSend", () => 1],
  ])("one thrown by %s is not resolved again", async (hook, handler) => {
    const another = new Error("another");
    const afterCompletion = jest.fn();
    const list = [{ resolveError: () => "resolved", afterCompletion }, { [hook]: throwing(another) }];
    await expect(call(handler, list)).rejects.toBe(another);
    expect(afterCompletion).toHaveBeenCalledWith(expect.objectContaining({ response: undefined }), another);
  });

  test.each([["text"], [undefined], [null], [{ code: 7 }], [Object.create(null)]])(
    "hooks see an Error caused by %p, and Lambda gets the value itself",
    async (thrown) => {
      const seen = [];
      const watch = {
        resolveError: (_, error) => void seen.push(error),
        afterCompletion: (_, error) => seen.push(error),
      };
      await expect(call(throwing(thrown), [watch])).rejects.toBe(thrown);
      expect(seen).toEqual([expect.any(Error), seen[0]]);
      expect(seen[0].cause).toBe(thrown);
    },
  );

  test("an error from another realm is passed on as it is", async () => {
    const foreign = runInNewContext("new RangeError('foreign')");
    expect(await call(throwing(foreign), [{ resolveError: (_, error) => error }])).toBe(foreign);
  });
});

describe("an error in afterCompletion", () => {
  test("changes nothing, stops nobody and goes to onCleanupError", async () => {
    silence();
    const onCleanupError = jest.fn(throwing(new Error("the reporter fails too")));
    const list = [
      traced("A", trace),
      { afterCompletion: throwing(boom) },
      { afterCompletion: () => Promise.reject("x") },
    ];
    expect(await call(() => 1, list, { onCleanupError })).toBe(1);
    expect(trace).toContain("A.after");
    expect(onCleanupError.mock.calls).toEqual([
      [expect.objectContaining({ cause: "x" }), list[2]],
      [boom, list[1]],
    ]);
  });

  test("goes to console.error by default", async () => {
    const logged = silence();
    await call(() => 1, [{ afterCompletion: throwing(boom) }]);
    expect(logged.mock.calls).toEqual([[boom]]);
  });
});

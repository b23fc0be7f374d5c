// One way to print an error, wherever it is logged.
import { withInterceptors } from "lambda-interceptors";
import { eachRecord } from "lambda-interceptors/batch";
import { http } from "lambda-interceptors/http";
import { requestLog } from "lambda-interceptors/observability";
import { httpEvent, sqsEvent } from "lambda-interceptors/testing";
import { printed, silence, throwing } from "../support/chain.js";

const secret = ["hunter", 2].join("");
const having = (members, error = new Error("failed")) => Object.assign(error, members);

async function described(thrown) {
  let error;
  const log = requestLog({ write: (_level, _message, fields) => ({ error } = fields) });
  await withInterceptors(throwing(thrown), [log])().catch(() => {});
  return error;
}

const onConsole = (call) => async (thrown) => {
  const logged = silence();
  await call(throwing(thrown));
  return printed(logged);
};
const ways = {
  "http()": onConsole((fail) => withInterceptors(fail, [http()])(httpEvent())),
  "a record": onConsole((fail) => eachRecord(fail)(sqsEvent([{ body: 1 }]))),
  "a cleanup": onConsole((fail) => withInterceptors(() => 1, [{ afterCompletion: fail }])()),
  requestLog: async (thrown) => JSON.stringify(await described(thrown)),
};

describe.each(Object.entries(ways))("from %s", (_, logOf) => {
  const revoked = Proxy.revocable({}, {});
  revoked.revoke();

  test.each([
    [
      "members",
      having({ code: "P2002", url: `postgres://a:${secret}@db`, meta: { secret } }),
      ["Error", "failed", "P2002", "printing.test.js"],
    ],
    ["an object as cause", new Error("failed", { cause: { data: secret } }), ["failed"]],
    [
      "deep causes",
      [1, 2, 3, 4, 5].reduce((cause, n) => new Error(`e${n}`, { cause }), having({ secret }, new RangeError("root"))),
      ["e5", "e1", "RangeError", "root"],
    ],
    [
      "an ORM's error",
      having({
        name: "SequelizeError",
        stack: "Error\n    at query.js:1",
        sql: secret,
        parent: having({ code: 1045 }, new AggregateError([new Error("db-a")])),
      }),
      ["SequelizeError", "failed", "query.js:1", "1045", "db-a"],
    ],
    ["a thrown object", { name: "Refusal", message: "no", token: secret }, ["Refusal", "no"]],
    [
      "getters that throw",
      Object.defineProperties(new Error("failed"), {
        code: { get: throwing(1) },
        x: { get: throwing(1), enumerable: true },
      }),
      ["failed"],
    ],
    [
      "odd members",
      having({ message: { secret }, name: null, stack: 7, code: () => secret, errors: "none" }),
      ["Error"],
    ],
    ["a revoked proxy", new Error("failed", { cause: revoked.proxy }), ["failed"]],
    ["a symbol", Symbol("odd"), ["odd"]],
  ])("%s: what tells the cause is there, and nothing else", async (_, thrown, expected) => {
    const text = await logOf(thrown);
    for (const part of expected) expect(text).toContain(part);
    expect(text).not.toContain(secret);
  });

  test("a message cannot add a line, and sizes are bounded", async () => {
    expect(await logOf(new Error("a\nFORGED\rFORGED\n    at FORGED"))).not.toMatch(/[\r\n]( +at )?FORGED/);
    const many = new AggregateError(
      Array.from({ length: 1000 }, () => new AggregateError([new Error("x")])),
      "x".repeat(1e6),
    );
    expect((await logOf(many)).length).toBeLessThan(70_000);
  });
});

test("the description has each error once, in its place", async () => {
  const driver = having({ code: 1045 }, new RangeError("denied"));
  const error = having({ cause: driver, parent: driver, original: new Error("other", { cause: "text" }) });
  driver.cause = error;
  const stack = expect.stringContaining("printing.test.js");
  expect(await described(error)).toEqual({
    name: "Error",
    message: "failed",
    stack,
    cause: { name: "RangeError", message: "denied", code: 1045, stack, cause: "[Circular]" },
    errors: [{ name: "Error", message: "other", stack, cause: "text" }],
  });
});

test("on the console it reads as a stack with its causes", async () => {
  const error = having({ code: "E1", stack: "Other\n    at a\n    at b", cause: "why" }, new RangeError("one\ntwo"));
  const logged = silence();
  await withInterceptors(() => 1, [{ afterCompletion: throwing(error) }])();
  expect(logged.mock.calls[0][0].stack).toBe("RangeError: one\n  | two (code E1)\n    at a\n    at b\nCaused by: why");
});

import { AsyncResource } from "node:async_hooks";
import { withInterceptors } from "lambda-interceptors";
import { eachRecord } from "lambda-interceptors/batch";
import { log, requestLog } from "lambda-interceptors/observability";
import { invoke, sqsEvent } from "lambda-interceptors/testing";
import { silence } from "../support/chain.js";
import { captureLines } from "../support/stdout.js";

let lines;
beforeEach(() => {
  lines = captureLines();
});
const lineSaying = (message) => lines.find((line) => line.message === message);

/** A handler whose driver calls back in the async context of whoever used it first, as a kept connection does. */
function throughKeptConnection() {
  let connection;
  return async (user) => {
    connection ??= new AsyncResource("connection");
    log.set({ user });
    connection.runInAsyncScope(() => {
      log.set({ late: true });
      log.info(user);
    });
  };
}

describe("a line from a kept connection's callback has afterEnd, and nothing that log.set was given", () => {
  function expectOnlyTheFirstHasFields() {
    expect(lineSaying("first")).toMatchObject({ user: "first", late: true });
    expect(lineSaying("first")).not.toHaveProperty("afterEnd");
    expect(lineSaying("second")).toMatchObject({ afterEnd: true });
    for (const name of ["user", "late"]) expect(lineSaying("second")).not.toHaveProperty(name);
  }

  test.each([[[requestLog()]], [[]]])("in a later invocation, with list %#", async (list) => {
    const handler = withInterceptors(withInterceptors(throughKeptConnection(), []), list);
    for (const user of ["first", "second"]) await invoke(handler, user);
    expectOnlyTheFirstHasFields();
  });

  test("in a later record", async () => {
    const query = throughKeptConnection();
    await invoke(
      eachRecord(({ body }) => query(body), [], { concurrency: 1 }),
      sqsEvent([{ body: "first" }, { body: "second" }]),
    );
    expectOnlyTheFirstHasFields();
  });
});

const error = new Error("Saving failed", { cause: new Error("Disk full") });
const described = { stack: expect.stringContaining("Saving failed"), cause: { message: "Disk full" } };

test.each([
  [[error], { message: "Saving failed", error: described }],
  [[error, "Not saved"], { message: "Not saved", error: described }],
  [[error, { orderId: 7 }], { message: "Saving failed", error: described, orderId: 7 }],
  [[{ err: error }], { message: "Saving failed", err: described }],
  [[{ orderId: 7, password: "a" }, "Saved"], { message: "Saved", orderId: 7, password: "[Redacted]" }],
  [[{ orderId: 7 }], { message: "", orderId: 7 }],
])("an error or fields may come first: sample %#", (parameters, line) => {
  log.error(...parameters);
  expect(lines).toMatchObject([line]);
});

test("a revoked proxy makes no method throw", async () => {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  const handler = () => {
    log.set({ kept: 1 });
    log.set(proxy);
    log.info(proxy);
  };
  await invoke(withInterceptors(handler, [requestLog()]), {});
  expect(lines).toMatchObject([{ kept: 1 }, { outcome: "handled" }]);
});

describe("debugOnError", () => {
  function failOnBad(text) {
    log.debug(text);
    if (text === "bad") throw new Error("Failed");
  }
  const logging = requestLog({ debugOnError: true });
  afterEach(() => {
    delete process.env.AWS_LAMBDA_LOG_FORMAT;
    delete process.env.AWS_LAMBDA_LOG_LEVEL;
  });

  test.each(["INFO", "ERROR"])("gets its lines past Lambda's filter at %s", async (level) => {
    Object.assign(process.env, { AWS_LAMBDA_LOG_FORMAT: "JSON", AWS_LAMBDA_LOG_LEVEL: level });
    await expect(invoke(withInterceptors(failOnBad, [logging]), "bad")).rejects.toThrow("Failed");
    expect(lineSaying("bad")).toMatchObject({ level, originalLevel: "DEBUG" });
  });

  test("around a batch writes the lines of just the records that fail", async () => {
    silence();
    const handler = withInterceptors(
      eachRecord(({ body }) => failOnBad(body)),
      [logging],
    );
    await invoke(handler, sqsEvent([{ body: "good" }, { body: "bad" }]));
    expect(lines.filter(({ level }) => level === "DEBUG")).toMatchObject([{ message: "bad" }]);
  });
});

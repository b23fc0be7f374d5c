// A commit whose connection fails may have succeeded, so a retry must not run the work again at once.
import { transaction, withInterceptors } from "lambda-interceptors";
import { idempotent, memoryStore } from "lambda-interceptors/idempotency";
import { invoke } from "lambda-interceptors/testing";
import { throwing } from "../support/chain.js";
import { noted } from "../support/driver.js";

const withCode = (code) => Object.assign(new Error("Failed"), { code });

/** How often the handler runs for a call whose commit fails with this error, and for one retry. */
async function runsAfter(error) {
  let runs = 0;
  const keyed = idempotent({ store: memoryStore(), key: () => "a" });
  const handler = withInterceptors(() => ++runs, [keyed, noted([], { commit: throwing(error) })]);
  await expect(invoke(handler, {})).rejects.toBe(error);
  await expect(invoke(handler, {})).rejects.toThrow();
  return runs;
}

test.each([
  ...["08006", "57P01", "ECONNRESET", "EPIPE", "ETIMEDOUT"].map((code) => [code, withCode(code)]),
  ["pg's words for a closed socket", new Error("Connection terminated unexpectedly")],
  ["a driver's error around one", new Error("Failed query: commit", { cause: withCode("ECONNRESET") })],
])("the key stays held after %s", async (_, error) => {
  expect(await runsAfter(error)).toBe(1);
});

test.each([
  ...["40001", "23505", "P2008123", "EPIPELINE"].map((code) => [code, withCode(code)]),
  ["a message that only quotes those words", new Error('Duplicate title "Connection terminated"')],
])("the key is freed after %s, where the database has refused", async (_, error) => {
  expect(await runsAfter(error)).toBe(2);
});

test("a driver is told why it has to roll back a refusal", async () => {
  let reason;
  const watching = transaction((run) =>
    run().catch((error) => {
      reason = error;
      throw error;
    }),
  );
  await invoke(
    withInterceptors(() => 1, [watching, { preHandle: ({ respond }) => respond("refused") }]),
    {},
  );
  expect(reason.message).toContain("did not succeed");
});

test("a 5xx that answers no request keeps its key if an inner chain has committed", async () => {
  const trace = [];
  const inner = withInterceptors(() => ({ statusCode: 503 }), [noted(trace)]);
  const handler = withInterceptors(inner, [idempotent({ store: memoryStore(), key: () => "a" })]);
  await invoke(handler, {});
  expect([await invoke(handler, {}), trace]).toEqual([{ statusCode: 503 }, ["commit"]]);
});

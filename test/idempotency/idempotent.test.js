import { jest } from "@jest/globals";
import { withInterceptors } from "lambda-interceptors";
import { idempotent, memoryStore } from "lambda-interceptors/idempotency";
import { invoke } from "lambda-interceptors/testing";
import { never, silence } from "../support/chain.js";

const wrap = (handler, options) =>
  withInterceptors(handler, [idempotent({ store: memoryStore(), key: ({ event }) => event.id, ...options })]);
const down = () => Promise.reject(new Error("The store is down"));

test.each([[undefined], [null], [""], [[]], [["ada", undefined]], [{ user: "ada", key: "" }]])(
  "the key %j is missing",
  async (id) => {
    await expect(wrap(never)({ id })).rejects.toMatchObject({ reason: "missing-key" });
    let runs = 0;
    const optedOut = wrap(() => ++runs, { requireKey: false });
    expect([await optedOut({ id }), await optedOut({ id })]).toEqual([1, 2]);
  },
);

test("keys that only look alike are different", async () => {
  let runs = 0;
  const handler = wrap(() => ++runs);
  for (const id of [0, "0", ["a,b", "c"], ["a", "b,c"], Buffer.from("0")]) await handler({ id });
  expect(runs).toBe(5);
});

test("if the store is down beforehand, the handler does not run", async () => {
  const handler = jest.fn();
  await expect(wrap(handler, { store: { ...memoryStore(), claim: down } })({ id: 1 })).rejects.toThrow(
    "The store is down",
  );
  expect(handler).not.toHaveBeenCalled();
});

test("if saving fails, the caller gets its answer, the fault is logged and the key stays held", async () => {
  const logged = silence();
  const handler = wrap(() => "answer", { store: { ...memoryStore(), complete: down } });
  expect(await invoke(handler, { id: 1 })).toBe("answer");
  expect(logged.mock.calls).toEqual([["The idempotency record was not updated:", new Error("The store is down")]]);
  await expect(invoke(handler, { id: 1 })).rejects.toMatchObject({ reason: "in-progress" });
});

test("a record in a later format is refused, not guessed at", async () => {
  const store = { ...memoryStore(), claim: async () => ({ version: 2, status: "completed", result: "{}" }) };
  await expect(wrap(never, { store })({ id: 1 })).rejects.toThrow("found a record in format 2");
});

test("memoryStore forgets its oldest answers when full, but never a hold", async () => {
  let runs = 0;
  const handler = wrap(({ hangs }) => (hangs ? never() : ++runs), { store: memoryStore({ maxBytes: 1700 }) });
  handler({ id: "held", hangs: true });
  for (const id of [1, 2, 3, 3]) await handler({ id });
  expect([runs, await handler({ id: 1 })]).toEqual([3, 4]);
  await expect(handler({ id: "held" })).rejects.toMatchObject({ reason: "in-progress" });
  for (const id of ["a", "b"]) handler({ id, hangs: true });
  await expect(handler({ id: "c" })).rejects.toThrow("memoryStore is full");
});

test.each([
  [{ store: undefined }, "store must be an idempotency store"],
  [{ store: memoryStore }, "store must be an idempotency store"],
  [{ key: "id" }, "key must be a function"],
  [{ ttlSeconds: 0 }, "ttlSeconds must be a number above 0"],
])("bad options %# are refused when created", (options, message) => {
  expect(() => wrap(never, options)).toThrow(message);
});

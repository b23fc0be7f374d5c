import { createHash } from "node:crypto";
import { jest } from "@jest/globals";
import fc from "fast-check";
import { withInterceptors } from "lambda-interceptors";
import { eachRecord } from "lambda-interceptors/batch";
import { idempotent, memoryStore } from "lambda-interceptors/idempotency";
import { invoke, lambdaContext, sqsEvent } from "lambda-interceptors/testing";
import { never, printed, silence, sleep } from "../support/chain.js";
import { between, fakeContext, finishCall, useFakeTimers } from "../support/clock.js";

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

test.each([
  [Number.NaN, "NaN"],
  [["ada", Number.POSITIVE_INFINITY], "Infinity"],
  [{ id: 2 ** 53 }, "largeIntegers"],
  [new Date("soon"), "an invalid date"],
  [["ada", Promise.resolve(1)], "await it"],
  [() => 1, "call it"],
  [[Symbol("a")], "a symbol"],
  [
    [
      "ada",
      new (class Id {
        #value = 1;
        get value() {
          return this.#value;
        }
      })(),
    ],
    "no data to hash",
  ],
  [new Blob(["a"]), "no data to hash"],
])("the key %p is refused, with the cure", async (id, cure) => {
  await expect(wrap(never, { requireKey: false })({ id })).rejects.toThrow(cure);
});

test.each([
  [1.5],
  [2n ** 64n],
  [new Date(0)],
  [[new URL("https://a.example"), new Set([1]), {}, false]],
  [[[Number.NaN]]],
])("the key %p passes", async (id) => {
  expect(await wrap(() => "ran")({ id })).toBe("ran");
});

test("a fingerprint is the hash that format 1 describes", async () => {
  function asReleased(value) {
    if (Buffer.isBuffer(value)) return `bytes(${value.toString("base64")})`;
    if (typeof value === "bigint") return `${value}`;
    if (typeof value !== "object" || value === null || value instanceof Date) return JSON.stringify(value) ?? "null";
    if (Array.isArray(value)) return `[${value.map(asReleased)}]`;
    if (Symbol.iterator in value) return `unordered(${Array.from(value, asReleased).sort()})`;
    const members = Object.entries(value).filter(([, member]) => member !== undefined);
    return `{${members.map(([name, member]) => `${JSON.stringify(name)}:${asReleased(member)}`).sort()}}`;
  }
  const key = fc.string({ unit: fc.constantFrom("a", "b", " ", "!", '"', "\\", "é", "\ud83d", "\n"), maxLength: 3 });
  const data = fc.anything({
    key,
    withBigInt: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withSparseArray: false,
  });
  const sparse = Object.assign([1], { 3: Buffer.from("a") });
  const property = fc.asyncProperty(data, async (body) => {
    const claim = jest.fn();
    await wrap(() => 1, { store: { ...memoryStore(), claim }, fingerprint: () => [body, sparse] })({ id: 1 });
    expect(claim.mock.calls[0][1].fingerprint).toBe(
      createHash("sha256")
        .update(asReleased([body, sparse]))
        .digest("hex"),
    );
  });
  await fc.assert(property, { seed: 13, numRuns: 500 });
});

describe("under tenant isolation", () => {
  const as = (tenantId) => lambdaContext({ tenantId });
  const answering = (options) => wrap((_event, { tenantId }) => `for ${tenantId}`, options);

  test("a tenant gets its own answer again, and never another's", async () => {
    const handler = answering();
    for (const _ of [1, 2]) expect(await handler({ id: 1 }, as("blue"))).toBe("for blue");
    for (const other of ["green", undefined])
      await expect(handler({ id: 1 }, as(other))).rejects.toThrow("put context.tenantId in the key");
  });

  test("a record with no tenant in it replays only if the key names the tenant", async () => {
    const handler = answering();
    for (const id of [["blue", 1], "blue#1", "blueberry"]) await handler({ id }, as(undefined));
    for (const id of [["blue", 1], "blue#1"]) expect(await handler({ id }, as("blue"))).toBe("for undefined");
    await expect(handler({ id: "blueberry" }, as("blue"))).rejects.toThrow("another tenant's");
  });
});

test("duplicates inside one durable execution run once, and a failed one may run again", async () => {
  silence();
  const handle = jest.fn(() => sleep(5)).mockRejectedValueOnce(new Error("boom"));
  const batch = eachRecord(handle, [idempotent({ store: memoryStore(), key: ({ event }) => event.body })]);
  const context = { lambdaContext: lambdaContext(), executionContext: { durableExecutionArn: "arn" } };
  const failures = async () => (await batch(sqsEvent([{ body: 7 }, { body: 7 }]), context)).batchItemFailures.length;
  expect([await failures(), await failures(), handle.mock.calls.length]).toEqual([2, 1, 2]);
  expect([(await batch(sqsEvent([{ body: 7 }]), context)).batchItemFailures, handle.mock.calls.length]).toEqual([
    [],
    2,
  ]);
});

describe("a store that hangs", () => {
  useFakeTimers();

  test.each([
    ["claim", {}, { error: expect.any(Error), afterMs: 5000 }],
    ["claim", fakeContext, { error: expect.objectContaining({ name: "DeadlineError" }), afterMs: 800 }],
    ["complete", {}, { result: "answer", afterMs: 5000 }],
    ["complete", fakeContext, { result: "answer", afterMs: between(800, 990) }],
  ])("in %s is aborted in time (%#)", async (method, context, expected) => {
    const logged = silence();
    const hang = jest.fn(never);
    const handler = wrap(() => "answer", { store: { ...memoryStore(), [method]: hang } });
    expect(await finishCall(handler, { id: 1 }, context === fakeContext ? fakeContext() : context)).toEqual(expected);
    expect(hang.mock.calls[0].at(-1).aborted).toBe(true);
    expect(printed(logged)).toMatch(method === "claim" ? /^$/ : /not updated.*did not answer within/);
  });
});

test("memoryStore makes room from holds that have ended", async () => {
  const store = memoryStore({ maxBytes: 1100 });
  const hold = (expiresAt) => ({ version: 1, status: "in-progress", owner: "a", expiresAt });
  await store.claim("a", hold(10), 0);
  await store.claim("b", hold(20), 0);
  await store.claim("c", hold(30), 10);
  await expect(store.claim("d", hold(30), 19)).rejects.toThrow("full");
  expect([await store.claim("d", hold(30), 20), await store.claim("c", hold(30), 20)]).toEqual([undefined, hold(30)]);
});

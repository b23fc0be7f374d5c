// What every store must do, by itself and under idempotent().
import { randomUUID } from "node:crypto";
import { jest } from "@jest/globals";
import { transaction, withInterceptors } from "lambda-interceptors";
import { eachRecord } from "lambda-interceptors/batch";
import { cors, HttpError, jsonBody } from "lambda-interceptors/http";
import { idempotent } from "lambda-interceptors/idempotency";
import { httpEvent, invoke, lambdaContext, sqsEvent } from "lambda-interceptors/testing";
import { never, silence, sleep, throwing } from "./chain.js";
import { behindHttp, send } from "./http.js";

const later = (ms) => jest.spyOn(Date, "now").mockReturnValue(Date.now() + ms);

/** A handler that waits until the test lets it go. */
function gated(result) {
  const gate = {};
  gate.entered = new Promise((entered) => {
    gate.handler = () =>
      new Promise((resolve) => {
        gate.open = () => resolve(result);
        entered();
      });
  });
  return gate;
}

/** Declares the tests. Call it inside a `describe`. */
export function testStore(makeStore) {
  let store;
  let id;
  let logged;
  beforeEach(() => {
    store = makeStore();
    id = randomUUID();
    logged = silence();
  });
  const once = (options) => idempotent({ store, key: ({ event }) => event.id, ...options });
  const call = (handler, list = [once()], event = { id }, context = lambdaContext()) =>
    withInterceptors(handler, list)(event, context);

  test("claims, completes and releases only for the owner, and compares expiry itself", async () => {
    const record = (owner, more) => ({ version: 1, status: "in-progress", owner, expiresAt: 1000, ...more });
    expect(await store.claim(id, record("a", { fingerprint: "f" }), 0)).toBeUndefined();
    expect(await store.claim(id, record("b"), 999)).toEqual(record("a", { fingerprint: "f" }));
    expect(await store.claim(id, record("b"), 1000)).toBeUndefined();
    await store.release(id, "a");
    expect(await store.complete(id, record("a", { status: "completed" }))).toBe(false);
    expect(await store.complete(id, record("b", { status: "completed", result: "r" }))).toBe(true);
    expect(await store.claim(id, record("c"), 0)).toEqual(record("b", { status: "completed", result: "r" }));
    await store.release(id, "b");
    expect(await store.claim(id, record("c"), 0)).toBeUndefined();
  });

  test.each([
    [undefined],
    [null],
    [false],
    [""],
    [Buffer.from([0, 255])],
    [{ deep: [new Uint8Array([1])], $bytes: "AA==", $$x: { $buffer: "" } }],
    ["é".repeat(189_000)],
  ])("a repeat gets exactly the first answer (%#)", async (answer) => {
    const handler = jest.fn(() => answer);
    await call(handler);
    expect(await call(handler)).toEqual(answer);
    expect(handler).toHaveBeenCalledTimes(1);
  });

  test("outer hooks shape a repeat exactly once", async () => {
    const outer = { postHandle: (_, list) => [...list, "post"], beforeSend: (_, list) => void list.push("send") };
    for (const _ of [1, 2]) expect(await call(() => ["result"], [outer, once()])).toEqual(["result", "post", "send"]);
  });

  test("keys belong to one function, and expire", async () => {
    let runs = 0;
    const run = (functionName) =>
      call(() => ++runs, [once({ ttlSeconds: 60 })], { id }, lambdaContext({ functionName }));
    expect([await run("a"), await run("b"), await run("a")]).toEqual([1, 2, 1]);
    later(61_000);
    expect(await run("a")).toBe(3);
  });

  test("the key is computed once, so a later change to the event does not lose the record", async () => {
    await expect(call((event) => Promise.reject(Object.assign(event, { id: "changed" })))).rejects.toBeDefined();
    expect(await call(() => "ran")).toBe("ran");
  });

  test("a fingerprint ignores key order, and is compared while in flight and afterwards", async () => {
    const list = [once({ fingerprint: ({ event }) => event.body })];
    const gate = gated("first");
    const first = call(gate.handler, list, { id, body: { a: 1, b: { c: new Set([1, 2]), d: 3n } } });
    await gate.entered;
    const [same, other] = [
      { b: { d: 3n, c: new Set([2, 1]) }, a: 1 },
      { a: 1, b: { c: new Set([1]), d: 3n } },
    ];
    await expect(call(never, list, { id, body: same })).rejects.toMatchObject({
      name: "IdempotencyError",
      reason: "in-progress",
    });
    await expect(call(never, list, { id, body: other })).rejects.toMatchObject({ reason: "mismatch" });
    gate.open();
    await first;
    expect(await call(never, list, { id, body: same })).toBe("first");
    await expect(call(never, list, { id, body: other })).rejects.toMatchObject({ reason: "mismatch" });
  });

  test.each([
    ["an error", throwing(new Error("boom")), [], []],
    ["a resolved error", throwing(new Error("boom")), [], [{ resolveError: () => "sorry" }]],
    ["a result that Lambda cannot serialise", () => ({ n: 1n }), [], []],
    ["a later refusal", () => 1, [], [{ preHandle: ({ respond }) => respond("no") }]],
    ["an outer postHandle that throws", () => 1, [{ postHandle: throwing(new Error("boom")) }], []],
    ["an outer beforeSend that throws", () => 1, [{ beforeSend: throwing(new Error("boom")) }], []],
  ])("%s frees the key", async (_, handler, outer, inner) => {
    await Promise.allSettled([call(handler, [...outer, once(), ...inner])]);
    expect(await call(() => "ran")).toBe("ran");
  });

  test("a 5xx frees the key of any event, unless a transaction has committed", async () => {
    const unavailable = () => ({ statusCode: 503 });
    for (const event of [{ ...httpEvent(), id }, { id: `${id}-plain` }]) {
      await call(unavailable, [once()], event);
      expect(await call(() => "ran", [once()], event)).toBe("ran");
    }
    await call(unavailable, [once(), transaction((run) => run())], { id: `${id}-committed` });
    expect(await call(never, [once()], { id: `${id}-committed` })).toEqual(unavailable());
  });

  test("after the deadline the key is held until Lambda's timeout, even if the error is translated", async () => {
    // The deadline is set soon. Then the hold gets a minute, so that this test is in no hurry.
    const getRemainingTimeInMillis = jest.fn(() => 600);
    const lengthen = { preHandle: () => sleep(1).then(() => !!getRemainingTimeInMillis.mockReturnValue(60_000)) };
    const list = [{ resolveError: throwing(new Error("translated")) }, lengthen, once()];
    await expect(call(never, list, { id }, lambdaContext({ getRemainingTimeInMillis }))).rejects.toThrow("translated");
    await expect(call(() => "ran")).rejects.toMatchObject({ reason: "in-progress" });
    later(60_001);
    expect(await call(() => "ran")).toBe("ran");
  });

  test("no time left is a hold that has ended, and a late finisher does not overwrite its successor", async () => {
    const gate = gated("late");
    const late = withInterceptors(gate.handler, [once()], { deadlineMarginMs: false })(
      { id },
      lambdaContext({ timeoutMs: 0 }),
    );
    await gate.entered;
    expect(await call(() => "successor")).toBe("successor");
    gate.open();
    expect(await late).toBe("late");
    expect(await call(never)).toBe("successor");
    expect(logged.mock.calls[0][1].message).toContain("another call has taken the key");
  });

  test.each([["x".repeat(400_000)], [{ n: 1n }]])(
    "an answer that cannot be kept is given once, and the handler does not run again (%#)",
    async (answer) => {
      // With no context, the answer is not Lambda's to serialise.
      expect(await call(() => answer, [once()], { id }, { functionName: "test-function" })).toBe(answer);
      expect(logged).toHaveBeenCalledTimes(1);
      await expect(call(never)).rejects.toMatchObject({ reason: "answer-not-kept", statusCode: 409 });
    },
  );

  test("a durable execution resumes past its own hold, and another execution does not", async () => {
    const durable = (durableExecutionArn) => ({
      lambdaContext: lambdaContext(),
      executionContext: { durableExecutionArn },
    });
    const suspended = gated();
    call(suspended.handler, undefined, { id }, durable("first"));
    await suspended.entered;
    later(600_000);
    await expect(call(never, undefined, { id }, durable("second"))).rejects.toMatchObject({ reason: "in-progress" });
    expect(await call(() => "resumed", undefined, { id }, durable("first"))).toBe("resumed");
  });

  test("in a batch, a duplicate in flight is retried and a finished one is acknowledged", async () => {
    const gate = gated("x".repeat(400_000));
    const batch = (handler) =>
      invoke(eachRecord(handler, [once({ key: ({ event }) => event.body })]), sqsEvent([{ body: id }]));
    const first = batch(gate.handler);
    await gate.entered;
    expect((await batch(never)).batchItemFailures).toEqual([{ itemIdentifier: "message-0" }]);
    gate.open();
    await first;
    expect((await batch(never)).batchItemFailures).toEqual([]);
  });

  describe("under http()", () => {
    const post = (handler, { body = { a: 1 }, source, ...headers } = {}) => {
      const guard = once({
        key: ({ state }) => ["ada", state.request.headers["idempotency-key"]],
        fingerprint: ({ state }) => state.body,
      });
      return send(behindHttp(handler, [cors({ origins: () => true }), jsonBody(), guard]), {
        source,
        body,
        headers: { "Idempotency-Key": id, ...headers },
      });
    };

    test("a repeat has the first status, bytes and staged headers, with its own CORS and its own source's shape", async () => {
      const handler = ({ response }) => {
        response.setHeader("location", "/orders/1");
        response.setCookie("cart", "");
        return new Response(Buffer.from([0xff, 0]), { status: 201 });
      };
      const first = await post(handler, { origin: "https://a.example" });
      expect(first).toMatchObject({
        status: 201,
        headers: { location: "/orders/1" },
        cookies: ["cart="],
        bytes: Buffer.from([0xff, 0]),
      });
      const headers = { ...first.headers, "access-control-allow-origin": "https://b.example" };
      expect(await post(never, { origin: "https://b.example", source: "alb-multi" })).toEqual({
        ...first,
        headers,
        json: expect.any(Function),
      });
    });

    test("no key is a 400, in flight a 409 and another body a 422; a thrown 4xx frees the key", async () => {
      expect((await post(throwing(new HttpError(402)))).status).toBe(402);
      const gate = gated("done");
      const first = post(gate.handler);
      await gate.entered;
      const statuses = await Promise.all(
        [{ "Idempotency-Key": undefined }, {}, { body: { a: 2 } }].map(
          async (more) => (await post(never, more)).status,
        ),
      );
      expect(statuses).toEqual([400, 409, 422]);
      gate.open();
      expect((await first).body).toBe("done");
    });
  });
}

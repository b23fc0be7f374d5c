// Every way out of a transaction, on a real Postgres: the row is kept exactly when the answer says so.
import { once } from "node:events";
import { sql } from "drizzle-orm";
import { drizzle } from "drizzle-orm/pglite";
import { timeout, transaction, withInterceptors } from "lambda-interceptors";
import { eachRecord } from "lambda-interceptors/batch";
import { authorize, HttpError, http, json, redirect, returns } from "lambda-interceptors/http";
import { idempotent, memoryStore } from "lambda-interceptors/idempotency";
import { withStreamingInterceptors } from "lambda-interceptors/stream";
import { httpEvent, invoke, invokeStreaming, sqsEvent } from "lambda-interceptors/testing";
import { z } from "zod";
import { cleanup, never, silence, throwing } from "../support/chain.js";
import { send } from "../support/http.js";
import { usePostgres } from "../support/postgres.js";
import { head, open, useServers } from "../support/served.js";

const postgres = usePostgres();
const start = useServers();
const boom = new Error("boom");
beforeEach(() => silence());
afterEach(() => expect(postgres.db.isInTransaction()).toBe(false));

describe.each([
  ["PGlite", () => postgres.db, (tx, id) => tx.query("insert into orders values ($1)", [id])],
  ["Drizzle", () => drizzle(postgres.db), (tx, id) => tx.execute(sql`insert into orders values (${id})`)],
])("through %s", (_, database, insert) => {
  const inTransaction = transaction((run) => database().transaction((tx) => run({ tx })));
  const inserting =
    (then, id = "a") =>
    async (_event, _context, invocation) => {
      await insert(invocation.state.tx, id);
      return then(invocation);
    };
  const writingHook = { preHandle: (invocation) => inserting(() => true, "by a hook")({}, {}, invocation) };
  const strict = returns(z.object({ id: z.string() }));

  test.each([
    ["success", { end: () => ({ id: "a" }) }, 200],
    ["no content", { end() {} }, 204],
    ["a redirect", { end: () => redirect("/orders/a") }, 302],
    ["a throw", { end: throwing(boom) }, 500],
    ["a returned HttpError", { end: () => new HttpError(409) }, 409],
    ["a returned Error", { end: () => boom }, 500],
    ["a 4xx", { end: () => json({}, { status: 422 }) }, 422],
    ["a 5xx", { end: () => ({ statusCode: 503 }) }, 503],
    ["a refusal", { after: [writingHook, authorize(() => false)] }, 403],
    ["a bigint in the result", { end: () => ({ total: 1n }) }, 500],
    ["a result that is too large", { end: () => "x".repeat(7_000_000) }, 500],
    ["an illegal header", { end: () => json({}, { headers: { note: "a\nb" } }) }, 500],
    ["a mismatch with an earlier returns", { end: () => ({}), before: [strict] }, 500],
    ["a mismatch with a later returns", { end: () => ({}), after: [strict] }, 500],
    ["an earlier postHandle that throws", { before: [{ postHandle: throwing(boom) }] }, 500],
    ["an earlier beforeSend that throws", { before: [{ beforeSend: throwing(boom) }] }, 500],
    ["a failed commit", { id: "clash" }, 500],
    ["the deadline", { end: never, timeoutMs: 1600 }, 504],
    ["a timeout", { end: never, before: [timeout(300)] }, 504],
  ])("%s", async (_, { end = () => "ok", id, before = [], after = [], timeoutMs }, status) => {
    const list = [http(), ...before, inTransaction, ...after];
    const handler = withInterceptors(inserting(end, id), list, { deadlineMarginMs: 400 });
    expect((await send(handler, {}, { timeoutMs })).status).toBe(status);
    expect(await postgres.keptIds()).toEqual(status < 400 ? ["a"] : []);
  });

  test.each([
    ["stops", ({ signal }) => signal.throwIfAborted()],
    ["goes on to succeed", () => "ok"],
  ])("a client that leaves, with a handler that %s", async (_, afterLeaving) => {
    const completing = cleanup();
    async function leave(invocation) {
      socket.destroy();
      await once(invocation.signal, "abort");
      return afterLeaving(invocation);
    }
    const server = await start(withInterceptors(inserting(leave), [completing, http(), inTransaction]));
    const socket = open(server, head("POST /"));
    await completing.ran;
    expect(await postgres.keptIds()).toEqual([]);
  });

  test("each record", async () => {
    const ends = { kept() {}, thrown: throwing(boom), returned: () => boom, clash() {}, slow: never };
    const handle = ({ body }, ...rest) => inserting(ends[body], body)({}, ...rest);
    const handler = eachRecord(handle, [timeout(500), inTransaction], { concurrency: 1 });
    const event = sqsEvent(Object.keys(ends).map((body) => ({ body })));
    const bodyOf = ({ itemIdentifier }) => event.Records.find(({ messageId }) => messageId === itemIdentifier).body;
    const { batchItemFailures } = await invoke(handler, event);
    expect(batchItemFailures.map(bodyOf)).toEqual(["thrown", "returned", "clash", "slow"]);
    expect(await postgres.keptIds()).toEqual(["kept"]);
  });

  describe("a stream", () => {
    const streaming = (then, id) => withStreamingInterceptors(inserting(then, id), [http(), inTransaction]);

    test("that starts has committed before its first byte", async () => {
      async function* body() {
        yield `${await postgres.keptIds()}`;
      }
      expect(await invokeStreaming(streaming(body), httpEvent())).toMatchObject({ status: 200, body: "a" });
    });

    test.each([
      ["whose commit fails", () => "ok", "clash"],
      ["whose headers are too large", () => json({}, { headers: { note: "x".repeat(20_000) } }), "a"],
    ])("%s is a 500", async (_, then, id) => {
      expect((await invokeStreaming(streaming(then, id), httpEvent({ source: "rest" }))).status).toBe(500);
      expect(await postgres.keptIds()).toEqual([]);
    });
  });

  describe("under idempotent", () => {
    /** Sends one key twice. Only the first try may go wrong. */
    async function sendTwice({ id = "a", beforeSend = () => {} }) {
      const ids = [id, "retry"];
      const hooks = [beforeSend, () => {}];
      const handler = withInterceptors(
        (...parameters) => inserting(() => "ok", ids.shift())(...parameters),
        [
          http(),
          { beforeSend: () => hooks.shift()?.() },
          idempotent({ store: memoryStore(), key: () => "k" }),
          inTransaction,
        ],
      );
      return [(await send(handler)).status, (await send(handler)).status];
    }

    test("a success is replayed", async () => {
      expect(await sendTwice({})).toEqual([200, 200]);
      expect(await postgres.keptIds()).toEqual(["a"]);
    });

    test.each([
      ["a failed commit", { id: "clash" }, 500],
      ["a beforeSend that throws", { beforeSend: throwing(boom) }, 500],
      ["a beforeSend that refuses", { beforeSend: () => json({}, { status: 403 }) }, 403],
    ])("after %s the retry runs", async (_, firstTry, status) => {
      expect(await sendTwice(firstTry)).toEqual([status, 200]);
      expect(await postgres.keptIds()).toEqual(["retry"]);
    });
  });
});

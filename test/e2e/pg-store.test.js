// pgStore on a real Postgres: until its key expires, a retry never repeats committed work.
import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { jest } from "@jest/globals";
import { sql } from "drizzle-orm";
import { drizzle } from "drizzle-orm/node-postgres";
import { timeout, withInterceptors } from "lambda-interceptors";
import { eachRecord } from "lambda-interceptors/batch";
import { http } from "lambda-interceptors/http";
import { idempotent, memoryStore } from "lambda-interceptors/idempotency";
import { pgStore, pgTransaction } from "lambda-interceptors/pg";
import { invoke, lambdaContext, sqsEvent } from "lambda-interceptors/testing";
import pg from "pg";
import { never, printed, silence, sleep, throwing } from "../support/chain.js";
import { send } from "../support/http.js";
import { root } from "../support/process.js";
import { importSample } from "../support/samples.js";
import { testStore } from "../support/store-contract.js";
import { startPgBouncer, usePostgresServer } from "./postgres-server.js";
import { confirmsCommit, startRelay } from "./relay.js";

const postgres = usePostgresServer();
const sqlIn = (page) =>
  Array.from(readFileSync(join(root, "docs", page), "utf8").matchAll(/```sql\n(.*?)```/gs), ([, text]) => text);
const [createTable, clearExpired] = sqlIn("idempotency.md");
let bouncer;
let toStop = [];
beforeAll(async () => {
  await postgres.rows(`${createTable} ${sqlIn("transactions.md").join("")} create table runs (key text)`);
  bouncer = await startPgBouncer(postgres.port);
});
beforeEach(async () => {
  silence();
  await postgres.rows("truncate runs, idempotency");
});
afterEach(async () => {
  for (const stop of toStop) await stop();
  toStop = [];
});
afterAll(() => bouncer.stop());

function newPool(settings) {
  const pool = new pg.Pool({ host: "127.0.0.1", port: postgres.port, user: "postgres", max: 1, ...settings });
  toStop.push(() => pool.end());
  return pool;
}

async function relayed(onAnswer, port = postgres.port) {
  const relay = await startRelay(port, onAnswer);
  toStop.push(relay.stop);
  return relay;
}

/** A pool that loses the answer to its first commit. */
async function losingCommit(port) {
  let hasLost = false;
  const relay = await relayed((data, link) => {
    if (hasLost || !confirmsCommit(data)) return true;
    hasLost = true;
    link.cut();
    return false;
  }, port);
  return newPool({ port: relay.port });
}

const runs = async () => (await postgres.rows("select from runs")).length;
const keyed = (store, key = "a") => idempotent({ store, key: () => key });
const inserting =
  (then = randomUUID) =>
  async (_event, _context, { state: { tx } }) => {
    await (tx.execute ? tx.execute(sql`insert into runs values ('a')`) : tx.query("insert into runs values ('a')"));
    return then(tx);
  };
const wrap = (handler, list) => withInterceptors(handler, [http(), ...list]);
const answerOf = async (handler) => {
  const { status, body } = await send(handler);
  return { status, body };
};

/** A handler that has done its work, and waits to be let go. */
function pausing() {
  const [entered, released] = [Promise.withResolvers(), Promise.withResolvers()];
  const handler = inserting(() => entered.resolve() ?? released.promise.then(() => "first"));
  return { handler, entered: entered.promise, release: released.resolve };
}

describe("as an ordinary store", () => testStore(() => pgStore(newPool({ max: 2 }))));

const throughDrizzle = (client, run) => drizzle(client).transaction((tx) => run({ tx }));
describe.each([
  ["idempotent first", (pool, open, key) => [keyed(pgStore(pool), key), pgTransaction(pool, open)]],
  ["the transaction first", (pool, open, key) => [pgTransaction(pool, open), keyed(pgStore(pool), key)]],
])("with %s", (order, listFor) => {
  test.each([
    ["plainly", undefined, () => postgres.port],
    ["through Drizzle", throughDrizzle, () => postgres.port],
    ["through PgBouncer", undefined, () => bouncer.port],
  ])("a commit whose answer is lost is not repeated, %s", async (_way, open, portOf) => {
    const handler = wrap(
      inserting(() => "first"),
      listFor(await losingCommit(portOf()), open),
    );
    expect((await send(handler)).status).toBe(500);
    expect([await answerOf(wrap(never, listFor(newPool()))), await runs()]).toEqual([
      { status: 200, body: "first" },
      1,
    ]);
    expect(printed(console.error)).toContain("may or may not have succeeded");
  });

  test("a rollback frees the key, and a returned 4xx keeps it without the work", async () => {
    const list = listFor(newPool());
    const ends = [
      throwing(new Error()),
      (tx) => tx.query("insert into orders values ('clash')").then(() => "refused"),
      () => ({ statusCode: 402 }),
      never,
    ];
    const statuses = [];
    for (const end of ends) statuses.push((await send(wrap(inserting(end), list))).status);
    expect([statuses, await runs()]).toEqual([[500, 500, 402, 402], 0]);
  });

  test("a duplicate in flight gets a 409", async () => {
    const first = pausing();
    const list = listFor(newPool());
    const answered = answerOf(wrap(first.handler, list));
    await first.entered;
    const lists = [listFor(newPool()), [keyed(pgStore(newPool()))], ...(order === "idempotent first" ? [list] : [])];
    for (const other of lists) expect((await send(wrap(never, other))).status).toBe(409);
    first.release();
    expect([await answered, await runs()]).toEqual([{ status: 200, body: "first" }, 1]);
  });

  test("unrelated keys do not conflict under serializable", async () => {
    const pool = newPool({ max: 8, options: "-c default_transaction_isolation=serializable" });
    const calls = Array.from({ length: 8 }, (_, key) =>
      send(
        wrap(
          inserting(() => sleep(100, "a")),
          listFor(pool, undefined, `${key}`),
        ),
      ),
    );
    expect((await Promise.all(calls)).filter(({ status }) => status >= 400)).toEqual([]);
  });

  test("a handler may change search_path, and its lock_timeout stays its own", async () => {
    const changing = (tx) =>
      tx.query("set search_path to pg_catalog; show lock_timeout").then(([, { rows }]) => rows[0]);
    const handler = wrap(inserting(changing), listFor(newPool()));
    const answer = { status: 200, body: '{"lock_timeout":"0"}' };
    expect([await answerOf(handler), await answerOf(handler), await runs()]).toEqual([answer, answer, 1]);
  });

  test("a missing table is an error that shows how to create it", async () => {
    await postgres.rows("alter table idempotency rename to elsewhere");
    const { status } = await send(wrap(never, listFor(newPool())));
    await postgres.rows("alter table elsewhere rename to idempotency");
    expect([status, printed(console.error)]).toEqual([500, expect.stringContaining(createTable.split("\n")[0])]);
  });
});

test("a call whose hold has ended rolls back, if another has taken its key", async () => {
  const first = pausing();
  const listFor = (pool) => [keyed(pgStore(pool)), pgTransaction(pool)];
  const late = withInterceptors(first.handler, listFor(newPool()), { deadlineMarginMs: false })(
    {},
    lambdaContext({ timeoutMs: 0 }),
  );
  await first.entered;
  await invoke(withInterceptors(inserting(), listFor(newPool())), {});
  first.release();
  await expect(late).rejects.toThrow("another call has taken the key");
  expect(await runs()).toBe(1);
});

test("a batch of 10,000 commits with its keys, and takes no lock for each", async () => {
  const pool = await losingCommit();
  let [locks, ran] = [0, 0];
  const records = eachRecord(() => void ran++, [idempotent({ store: pgStore(pool), key: ({ event }) => event.body })]);
  async function batch(event, context, { state }) {
    await records(event, context);
    locks = (await state.tx.query("select from pg_locks")).rowCount;
  }
  const deliver = () =>
    invoke(
      withInterceptors(batch, [pgTransaction(pool)]),
      sqsEvent(Array.from({ length: 10_000 }, (_, body) => ({ body }))),
      { timeoutMs: 120_000 },
    );
  await expect(deliver()).rejects.toThrow("may or may not");
  await deliver();
  expect([ran, locks < 64]).toEqual([10_000, true]);
});

test.each([
  ["on another pool", (store) => wrap(inserting(), [store(newPool()), pgTransaction(newPool())])],
  ["around it, on another pool", (store) => wrap(inserting(), [pgTransaction(newPool()), store(newPool())])],
  [
    "in an inner chain",
    (store, pool = newPool()) => wrap(withInterceptors(inserting(), [pgTransaction(pool)]), [store(pool)]),
  ],
])("a transaction %s gets one warning", async (_case, make) => {
  const warn = jest.spyOn(console, "warn").mockImplementation(() => {});
  const handler = make((pool) => idempotent({ store: pgStore(pool), key: () => randomUUID() }));
  for (const _ of [1, 2]) expect((await send(handler)).status).toBe(200);
  expect(warn.mock.calls).toEqual([[expect.stringContaining("without its answer")]]);
});

test("the rows that format 1 has written still open, and the manual's statement clears only expired ones", async () => {
  await postgres.rows(readFileSync(join(root, "test/e2e/format-1.sql"), "utf8"));
  const store = pgStore(newPool());
  const repeat = (key, fingerprint = "tea") =>
    invoke(
      withInterceptors(() => "ran", [idempotent({ store, key: () => key, fingerprint: () => fingerprint })]),
      {},
    ).catch(({ reason }) => reason);
  await postgres.rows("insert into idempotency values ('expired', now() - interval '1 second', '{}')");
  await postgres.rows(clearExpired);
  expect((await postgres.rows("select from idempotency")).length).toBe(3);
  expect([
    await repeat("answered"),
    await repeat("answered", "coffee"),
    await repeat("held"),
    await repeat("unanswered"),
  ]).toEqual([{ order: 7, $price: "é" }, "mismatch", "in-progress", "answer-not-kept"]);
});

describe("pgTransaction", () => {
  test("with another store, a commit whose answer is lost leaves the key held", async () => {
    const handler = wrap(inserting(), [keyed(memoryStore()), pgTransaction(await losingCommit())]);
    expect([(await send(handler)).status, (await send(handler)).status, await runs()]).toEqual([500, 409, 1]);
  });

  test("a commit that is confirmed is a success, though the connection ends with that answer", async () => {
    const fatal = Buffer.from("E\0\0\0\x18SFATAL\0C57P01\0Mend\0\0", "latin1");
    const relay = await relayed(
      (data, { client }) => !(confirmsCommit(data) && client.end(Buffer.concat([data, fatal]))),
    );
    expect((await send(wrap(inserting(), [pgTransaction(newPool({ port: relay.port }))]))).status).toBe(200);
  });

  test.each([
    ["a time limit, through PgBouncer", () => [timeout(300), pgTransaction(newPool({ port: bouncer.port }))]],
    ["the pool's query_timeout", () => [pgTransaction(newPool({ query_timeout: 300 }))]],
  ])("a query is cancelled after %s", async (_case, listFor) => {
    expect(
      (
        await send(
          wrap(
            inserting((tx) => tx.query("select pg_sleep(30)")),
            listFor(),
          ),
        )
      ).status,
    ).toBeGreaterThan(499);
    await postgres.expectIdle();
  });

  test("idle connections that have died in silence cost no request", async () => {
    const relay = await relayed();
    const pool = newPool({ port: relay.port, max: 3 });
    const handler = wrap(
      inserting(() => sleep(50)),
      [idempotent({ store: pgStore(pool), key: () => randomUUID() }), pgTransaction(pool)],
    );
    await Promise.all([send(handler), send(handler), send(handler)]);
    for (const link of relay.links) link.isSilent = true;
    expect([(await send(handler)).status, pool.totalCount]).toEqual([204, 1]);
  });

  test("it gives pg one query at a time, and sends none after a rollback that was hidden", async () => {
    let [running, most] = [0, 0];
    const pool = newPool().on("connect", (client) => {
      const query = client.query.bind(client);
      client.getTransactionStatus = undefined;
      client.query = (...parameters) => {
        most = Math.max(most, ++running);
        return query(...parameters).finally(() => running--);
      };
    });
    const texts = ["select 1", "select 1; /* undo */ rollback", "insert into runs values ('outside')"];
    const { status } = await send(
      wrap(
        inserting((tx) => Promise.allSettled(texts.map((text) => tx.query(text)))),
        [pgTransaction(pool)],
      ),
    );
    expect([status, most, await runs()]).toEqual([500, 1, 0]);
  });
});

describe("the manual's recipes", () => {
  async function recipe(text) {
    const loaded = await importSample(text, join(root, "test/e2e/.build/samples"));
    toStop.push(() => loaded.pool.end());
    return loaded;
  }

  test("an order is placed once", async () => {
    const { handler } = await recipe("pgStore(pool), key");
    const post = (item) =>
      send(handler, {
        path: "/orders",
        body: { item },
        headers: { authorization: "Bearer a-token", "idempotency-key": "1" },
      });
    const statuses = [(await post("tea")).status, (await post("tea")).status, (await post("coffee")).status];
    expect([statuses, await postgres.keptIds()]).toEqual([[200, 200, 422], ["tea"]]);
  });

  test("a conflict under Drizzle is a 409, and another error is not", async () => {
    const { conflicts, inTransaction } = await recipe("{ causes: true }");
    const statusOf = async (text) =>
      (await send(wrap((_e, _c, { state }) => state.tx.execute(sql.raw(text)), [conflicts, inTransaction]))).status;
    expect([await statusOf("insert into orders values ('a'), ('a')"), await statusOf("select 1 / 0")]).toEqual([
      409, 500,
    ]);
  });

  test("a tenant is set for one transaction, and stays text", async () => {
    const { asTenant, pool } = await recipe("app.tenant");
    const read = "select current_setting('app.tenant', true) as tenant";
    const login = { preHandle: ({ provide }) => provide({ user: { tenant: "a'; --" } }) };
    const { json } = await send(
      wrap(async (_e, _c, { state }) => (await state.tx.query(read)).rows, [login, asTenant]),
    );
    expect([json(), (await pool.query(read)).rows]).toEqual([[{ tenant: "a'; --" }], [{ tenant: "" }]]);
  });

  test("an outbox has a message exactly for each order, and keeps one that cannot be sent", async () => {
    const { placeOrder, relayTo } = await recipe("from outbox");
    for (const id of ["a", "clash"]) await invoke(placeOrder, { id }).catch(() => {});
    const sent = [];
    await expect(invoke(relayTo(throwing(new Error("down"))), {})).rejects.toThrow("down");
    for (const _ of [1, 2])
      await invoke(
        relayTo(async (message) => sent.push(message)),
        {},
      );
    expect(sent).toEqual([{ placed: "a" }]);
  });
});

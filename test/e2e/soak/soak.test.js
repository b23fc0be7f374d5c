// SOAK_SECONDS and SOAK_SEED make a longer run, or another one.
import { transaction } from "lambda-interceptors";
import { memoryStore } from "lambda-interceptors/idempotency";
import { pgStore } from "lambda-interceptors/pg";
import { startPgBouncer, startPostgres } from "../postgres-server.js";
import { openBank } from "./bank.js";
import { soak } from "./soak.js";

const seconds = Number(process.env.SOAK_SECONDS ?? 10);
const seed = Number(process.env.SOAK_SEED ?? 1);
const servers = {};
const { error } = console;
beforeAll(async () => {
  // A mock would keep each of the thousands of errors that are logged.
  console.error = () => {};
  servers.Postgres = await startPostgres();
  servers.PgBouncer = await startPgBouncer(servers.Postgres.port);
});
afterAll(async () => {
  console.error = error;
  await servers.PgBouncer.stop();
  await servers.Postgres.stop();
});
const soakOn = (server, more) =>
  soak({ postgresPort: servers.Postgres.port, port: servers[server].port, seed, seconds, ...more });

test.each(["Postgres", "PgBouncer"])(
  "the ledger holds on %s",
  async (server) => {
    const { problems, orders, lostCommits } = await soakOn(server);
    expect(problems).toEqual([]);
    expect([orders > 100, lostCommits > 0]).toEqual([true, true]);
  },
  seconds * 2000 + 60_000,
);

test("it notices a key that is kept apart from its work", async () => {
  const { problems } = await soakOn("Postgres", { seconds: 3, bankFor: (pool) => openBank(pool, memoryStore()) });
  expect(problems).toContain("a key is kept twice");
});

test("it notices work that is not in a transaction, and a connection that is never given back", async () => {
  function bankFor(pool) {
    pool.connect();
    const forgetful = {
      query: (text, values) => (values?.[0] === "0-1" ? Promise.resolve() : pool.query(text, values)),
    };
    return openBank(
      pool,
      pgStore(pool),
      transaction((run) => run({ tx: forgetful })),
    );
  }
  const { problems } = await soakOn("Postgres", { seconds: 3, bankFor });
  expect(problems).toEqual(
    expect.arrayContaining(["money is not conserved", "something acknowledged is lost", "a connection has leaked"]),
  );
});

// Moves money while connections and backends break, and then checks the ledger. The seed fixes the orders and the faults,
// though not how they interleave.
import { setTimeout as sleep } from "node:timers/promises";
import { pgStore } from "lambda-interceptors/pg";
import pg from "pg";
import { confirmsCommit, startRelay } from "../relay.js";
import { openBank, timeoutMs } from "./bank.js";

const accounts = 200;
const clients = 10;
const mishaps = ["throws", "throws", "caught error", "caught error", "slow query", "slow code"];

/** Gives whole numbers below a limit. */
function seeded(seed) {
  let state = seed;
  return (limit) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
}

async function breakThings(relay, admin, below, isOn) {
  const someLinks = () => [...relay.links].filter(() => below(3) === 0);
  const faults = [
    async function cut() {
      for (const link of someLinks()) link.cut();
    },
    async function silence() {
      const links = someLinks();
      for (const link of links) link.isSilent = true;
      await sleep(below(1500));
      for (const link of links) link.cut();
    },
    function endBackends() {
      const ours = "application_name = 'bank' and pid % 3 = $1";
      return admin.query(`select pg_terminate_backend(pid) from pg_stat_activity where ${ours}`, [below(3)]);
    },
  ];
  const running = [];
  while (isOn()) {
    running.push(faults[below(faults.length)]());
    await sleep(300);
  }
  await Promise.all(running);
}

/** Places orders, and retries each a few times. It notes every order, and whether it was acknowledged. */
async function placeOrders(name, ways, below, isOn, orders) {
  for (let count = 0; isOn(); count++) {
    // Money goes only to a higher account, so that transfers cannot deadlock.
    const from = below(accounts - 1);
    const order = { key: `${name}-${count}`, from, to: from + 1 + below(accounts - 1 - from), amount: 1 + below(9) };
    const noted = { order, isAcknowledged: false };
    orders.push(noted);
    for (let tries = 0; tries < 3 && !noted.isAcknowledged; tries++) {
      const send = () => ways[below(ways.length)]({ ...order, mishap: mishaps[below(150)] });
      const answers = await Promise.all(below(10) === 0 ? [send(), send()] : [send()]);
      noted.isAcknowledged = answers.includes(true);
    }
  }
}

async function problemsIn(admin, pool, orders) {
  const numberOf = async (text) => Number(Object.values((await admin.query(text)).rows[0])[0]);
  const kept = new Set((await admin.query("select key from transfers")).rows.map(({ key }) => key));
  const counts = {
    "money is not conserved": await numberOf("select sum(balance) from accounts"),
    "a key is kept twice": await numberOf("select count(*) - count(distinct key) from transfers"),
    "something acknowledged is lost": orders.filter(
      ({ order, isAcknowledged }) => isAcknowledged && !kept.has(order.key),
    ).length,
    "an order cannot be finished": orders.filter(({ isAcknowledged }) => !isAcknowledged).length,
    "a connection has leaked":
      pool.totalCount -
      pool.idleCount +
      (await numberOf("select count(*) from pg_stat_activity where application_name = 'bank' and state <> 'idle'")),
  };
  return Object.keys(counts).filter((problem) => counts[problem] !== 0);
}

/** `port` is where the function connects: Postgres, or a pooler. `bankFor` is there to show that the checks can fail. */
export async function soak({ postgresPort, port, seed, seconds, bankFor = (pool) => openBank(pool, pgStore(pool)) }) {
  const database = { host: "127.0.0.1", user: "postgres" };
  const admin = new pg.Pool({ ...database, port: postgresPort, max: 1 });
  await admin.query(`drop table if exists accounts, transfers, idempotency;
    create table idempotency (id text primary key, expires_at timestamptz not null, record jsonb not null);
    create table transfers (key text);
    create table accounts as select id, 0 as balance from generate_series(0, ${accounts - 1}) as id`);
  const endsAt = Date.now() + seconds * 1000;
  const isOn = () => Date.now() < endsAt;
  const below = seeded(seed);
  let lostCommits = 0;
  const relay = await startRelay(port, (data, link) => {
    if (!isOn() || !confirmsCommit(data) || below(20) > 0) return true;
    lostCommits++;
    link.cut();
    return false;
  });
  const pool = new pg.Pool({
    ...database,
    port: relay.port,
    application_name: "bank",
    max: 6,
    connectionTimeoutMillis: 500,
  });
  const ways = bankFor(pool);
  const orders = [];
  const placing = Array.from({ length: clients }, (_, index) =>
    placeOrders(index, ways, seeded(seed + 1 + index), isOn, orders),
  );
  await Promise.all([breakThings(relay, admin, below, isOn), ...placing]);

  // Once every hold has run out, only a key that was committed with its work keeps an order from running again.
  await sleep(timeoutMs + 200);
  for (const noted of orders) {
    for (let tries = 0; tries < 3 && !noted.isAcknowledged; tries++) noted.isAcknowledged = await ways[0](noted.order);
  }
  const problems = await problemsIn(admin, pool, orders);
  relay.stop();
  await admin.end();
  return { problems, orders: orders.length, lostCommits };
}

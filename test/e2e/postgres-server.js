// A real Postgres for one test file, in a temporary folder and on loopback.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import pg from "pg";
import { freePort } from "../../scripts/local/loopback.js";
import { until } from "../support/chain.js";
import { output } from "../support/process.js";

/** Debian keeps the server's programs off the path. */
function programFor(name) {
  const versions = existsSync("/usr/lib/postgresql") ? readdirSync("/usr/lib/postgresql") : [];
  return versions.length > 0 ? join("/usr/lib/postgresql", versions.at(-1), "bin", name) : name;
}

/** Postgres refuses to run as root. */
function runPostgres(name, parameters, cwd) {
  const command = [programFor(name), ...parameters];
  const [program, ...rest] = process.getuid?.() === 0 ? ["runuser", "-u", "postgres", "--", ...command] : command;
  return output(program, rest, { cwd });
}

/** Starts a Postgres whose user is `postgres`, and gives its port and a way to stop it. */
export async function startPostgres() {
  const folder = mkdtempSync(join(tmpdir(), "lambda-interceptors-postgres-"));
  chmodSync(folder, 0o777);
  const port = await freePort();
  const settings = `-p ${port} -k ${folder} -c listen_addresses=127.0.0.1 -c fsync=off -c deadlock_timeout=100ms`;
  await runPostgres("initdb", ["-D", "data", "-U", "postgres", "-A", "trust", "--no-sync"], folder);
  await runPostgres("pg_ctl", ["start", "-w", "-D", "data", "-l", "log", "-o", settings], folder);
  async function stop() {
    await runPostgres("pg_ctl", ["stop", "-D", "data", "-m", "immediate"], folder);
    rmSync(folder, { recursive: true });
  }
  return { port, stop };
}

/** Starts a PgBouncer in transaction mode, in front of the Postgres at this port. */
export async function startPgBouncer(postgresPort) {
  const folder = mkdtempSync(join(tmpdir(), "lambda-interceptors-pgbouncer-"));
  chmodSync(folder, 0o755);
  const port = await freePort();
  const settings = [
    "listen_addr=127.0.0.1",
    `listen_port=${port}`,
    "unix_socket_dir=",
    "pool_mode=transaction",
    "auth_type=trust",
    "auth_file=users",
    "server_login_retry=0.2",
  ];
  writeFileSync(join(folder, "users"), '"postgres" ""\n');
  writeFileSync(
    join(folder, "ini"),
    `[databases]\npostgres=host=127.0.0.1 port=${postgresPort}\n[pgbouncer]\n${settings.join("\n")}\n`,
  );
  const child = spawn("pgbouncer", [...(process.getuid?.() === 0 ? ["-u", "postgres"] : []), "ini"], {
    cwd: folder,
    env: { PATH: `${process.env.PATH}:/usr/sbin` },
    stdio: ["ignore", "ignore", "pipe"],
  });
  await once(child, "spawn");
  let logged = "";
  child.stderr.on("data", (text) => {
    logged += text;
  });
  await until(() => logged.includes("listening on"), 10_000);
  async function stop() {
    child.kill("SIGKILL");
    await once(child, "close");
    rmSync(folder, { recursive: true });
  }
  return { port, stop };
}

/** Starts one for a test file, and points DATABASE_URL at it. An order with the id "clash" makes the commit fail. Call it at the top level. */
export function usePostgresServer() {
  let server;
  const postgres = {
    /** Runs a query on a connection of the test's own. */
    rows: async (text, values) => (await postgres.admin.query(text, values)).rows,
    keptIds: async () => (await postgres.rows("select id from orders order by id")).map(({ id }) => id),
    /** The other connections that are in a transaction or a query. */
    busy: () =>
      postgres.rows(
        "select state, query from pg_stat_activity where backend_type = 'client backend' and state <> 'idle' and pid <> pg_backend_pid()",
      ),
    /** Waits until there is none. A query that is left running would outlast this. */
    expectIdle: () => until(async () => (await postgres.busy()).length === 0, 3000),
  };
  beforeAll(async () => {
    server = await startPostgres();
    postgres.port = server.port;
    process.env.DATABASE_URL = `postgres://postgres@127.0.0.1:${server.port}/postgres`;
    postgres.admin = new pg.Client({ connectionString: process.env.DATABASE_URL });
    await postgres.admin.connect();
    await postgres.rows(`
      create table orders (id text primary key);
      create function refuse() returns trigger as $$ begin raise 'a deferred check failed'; end $$ language plpgsql;
      create constraint trigger deferred_check after insert on orders deferrable initially deferred
        for each row when (new.id = 'clash') execute function refuse();
      create function dawdle() returns trigger as $$ begin perform pg_sleep(30); return new; end $$ language plpgsql;
      create constraint trigger slow_check after insert on orders deferrable initially deferred
        for each row when (new.id = 'slow commit') execute function dawdle();`);
  });
  beforeEach(() => postgres.rows("delete from orders"));
  afterAll(async () => {
    await postgres.admin.end();
    await server.stop();
  });
  return postgres;
}

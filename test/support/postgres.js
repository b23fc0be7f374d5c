import { PGlite } from "@electric-sql/pglite";
import { PGLiteSocketServer } from "@electric-sql/pglite-socket";
import { timeout, withInterceptors } from "lambda-interceptors";
import { HttpError, http } from "lambda-interceptors/http";
import { silence, until } from "./chain.js";
import { send } from "./http.js";

/** A PGlite for this test file. An order with the id "clash" makes the commit fail. Call it at the top level. */
export function usePostgres() {
  const postgres = {
    /** The ids of the orders that have been committed. */
    async keptIds() {
      // PGlite has one session, so this would see the rows of a connection whose closing it has not yet noticed.
      await until(() => !postgres.db.isInTransaction());
      return (await postgres.db.query("select id from orders")).rows.map(({ id }) => id);
    },
  };
  beforeAll(async () => {
    postgres.db = await PGlite.create();
    await postgres.db.exec(`
      create table orders (id text primary key);
      create function refuse() returns trigger as $$ begin raise 'a deferred check failed'; end $$ language plpgsql;
      create constraint trigger deferred_check after insert on orders deferrable initially deferred
        for each row when (new.id = 'clash') execute function refuse();`);
  });
  beforeEach(() => postgres.db.exec("delete from orders"));
  afterAll(() => postgres.db.close());
  return postgres;
}

/** Serves a PGlite on loopback, and points DATABASE_URL at it. */
export async function listen(db) {
  const server = new PGLiteSocketServer({ db, host: "127.0.0.1", port: 0, maxConnections: 10 });
  await server.start();
  process.env.DATABASE_URL = `postgres://postgres:dummy@${server.getServerConn()}/postgres`;
  return {
    async stop() {
      await until(() => server.getStats().activeConnections === 0);
      await server.stop();
    },
  };
}

/** Tests one of the manual's recipes. `insert(tx, id)` adds an order, and `recipe()` gives the sample's exports. */
export function testRecipe(postgres, recipe, insert) {
  beforeEach(() => silence());

  test.each([
    ["success", "a", () => "ok", 200, ["a"]],
    ["a returned HttpError", "a", () => new HttpError(409), 409, []],
    ["a crash", "a", () => Promise.reject(new Error("boom")), 500, []],
    ["a result that cannot be sent", "a", () => ({ total: 1n }), 500, []],
    ["a failed commit", "clash", () => "ok", 500, []],
  ])("after %s the row is kept as the answer says", async (_, id, then, status, kept) => {
    const handler = (_event, _context, { state }) => Promise.resolve(insert(state.tx, id)).then(then);
    expect((await send(withInterceptors(handler, [http(), recipe().inTransaction]))).status).toBe(status);
    expect(await postgres.keptIds()).toEqual(kept);
  });

  test("after a timeout the row is not kept", async () => {
    const handler = (_event, _context, { state, signal }) =>
      Promise.resolve(insert(state.tx, "a")).then(() => until(() => signal.aborted));
    expect((await send(withInterceptors(handler, [http(), timeout(500), recipe().inTransaction]))).status).toBe(504);
    expect(await postgres.keptIds()).toEqual([]);
  });
}

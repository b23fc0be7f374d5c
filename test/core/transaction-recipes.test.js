// The recipes in docs/transactions.md. Those of Prisma and Kysely are run in test/e2e, on a Postgres server.
import { once } from "node:events";
import { sql } from "drizzle-orm";
import { timeout, withInterceptors } from "lambda-interceptors";
import { http } from "lambda-interceptors/http";
import { sleep } from "../support/chain.js";
import { send } from "../support/http.js";
import { listen, testRecipe, usePostgres } from "../support/postgres.js";
import { importSample } from "../support/samples.js";

const postgres = usePostgres();

function useRecipe(text) {
  let server;
  let recipe;
  beforeAll(async () => {
    server = await listen(postgres.db);
    recipe = await importSample(text);
  });
  afterEach(() => expect(recipe.pool.idleCount).toBe(recipe.pool.totalCount));
  afterAll(() => recipe.pool.end().then(() => server.stop()));
  return () => recipe;
}

describe("Drizzle", () => {
  const recipe = useRecipe("new Pool({ connectionString: process.env.DATABASE_URL, max");
  testRecipe(postgres, recipe, (tx, id) => tx.execute(sql`insert into orders values (${id})`));
});

describe("a pg pool", () => {
  const recipe = useRecipe("Which order?");
  const insert = (tx, id) => tx.query("insert into orders values ($1)", [id]);
  const request = (handler, ...list) => send(withInterceptors(handler, [http(), ...list, recipe().inTransaction]));
  testRecipe(postgres, recipe, insert);

  test("the sample's handler keeps only the order that it accepts", async () => {
    expect((await send(recipe().handler, { path: "/?id=a" })).status).toBe(200);
    expect((await send(recipe().handler)).status).toBe(400);
    expect(await postgres.keptIds()).toEqual(["a"]);
  });

  test("the manual's savepoint lets a query fail", async () => {
    const { tryToReserve } = await importSample("savepoint reserving");
    const twice = async (_event, _context, { state }) => [
      await tryToReserve(state.tx, "a"),
      await tryToReserve(state.tx, "a"),
    ];
    expect([(await request(twice)).json(), await postgres.keptIds()]).toEqual([[true, false], ["a"]]);
  });

  test("a failed query that the handler catches is not answered with a 200", async () => {
    const { status } = await request(async (_event, _context, { state }) => {
      await insert(state.tx, "a");
      await insert(state.tx, "a").catch(() => {});
    });
    expect(status).toBe(500);
  });

  test("a handler that writes after its timeout keeps nothing", async () => {
    let lateWrite;
    function handler(_event, _context, { state, signal }) {
      lateWrite = once(signal, "abort").then(() => sleep(100).then(() => insert(state.tx, "late")));
      return lateWrite;
    }
    expect((await request(handler, timeout(500))).status).toBe(504);
    await expect(lateWrite).rejects.toThrow("after its transaction had ended");
    expect(await postgres.keptIds()).toEqual([]);
  });
});

// The Prisma recipe in docs/transactions.md, with a client that Prisma generates here.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { compile } from "../support/compile.js";
import { listen, testRecipe, usePostgres } from "../support/postgres.js";
import { output, root } from "../support/process.js";
import { importSample, sampleWith } from "../support/samples.js";
import { builtTypes } from "./built-types.js";

const folder = join(root, "test/e2e/.build/prisma");
const postgres = usePostgres();
let server;
let recipe;

describe("Prisma", () => {
  beforeAll(async () => {
    mkdirSync(folder, { recursive: true });
    writeFileSync(
      join(folder, "schema.prisma"),
      `generator client {
      provider = "prisma-client"
      output = "./generated"
      importFileExtension = "js"
    }
    datasource db {
      provider = "postgresql"
    }
    model orders {
      id String @id
    }`,
    );
    // Generating needs no schema engine, and these keep Prisma from fetching one or looking for updates.
    const env = { CHECKPOINT_DISABLE: "1", PRISMA_SCHEMA_ENGINE_BINARY: process.execPath };
    await output(join(root, "test/e2e/node_modules/.bin/prisma"), ["generate"], { cwd: folder, env });
    const generated = join(folder, "generated");
    buildSync({ entryPoints: [`${generated}/**/*.ts`], outdir: generated });
    server = await listen(postgres.db);
    recipe = await importSample("PrismaPg", folder);
  });
  afterAll(() => recipe.db.$disconnect().then(() => server.stop()));

  testRecipe(
    postgres,
    () => recipe,
    (tx, id) => tx.orders.create({ data: { id } }),
  );

  test("it compiles, and the state has Prisma's types", async () => {
    const [name, code] = sampleWith("PrismaPg");
    const use = `import { withInterceptors } from "lambda-interceptors";
    withInterceptors((event, context, { state }) => state.tx.orders.create({ data: { id: "a" } }), [inTransaction]);`;
    const files = [[name, code.replace("./generated", "../generated") + use]];
    expect(await compile("typescript", join(folder, "types"), files, builtTypes)).toMatchObject({
      code: 0,
      stdout: "",
    });
  });
});

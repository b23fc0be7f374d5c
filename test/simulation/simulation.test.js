// The simulation finds nothing in the library, and finds each of several faults that are put into it.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { root, run, scratchFolder } from "../support/process.js";

const scratch = scratchFolder();
const simulation = join(root, "test/simulation/simulate.js");
const programs = 4000;
const reportOf = async (file) => JSON.parse((await run(process.execPath, [file, `${programs}`])).stdout);

test("every part agrees with every other", async () => {
  const report = await reportOf(simulation);
  expect(report).toEqual({ programs, reached: expect.any(Object) });
  for (const situation of ["commit done", "rollback", "keyed", "counted", "inner answer", "client left"]) {
    expect(report.reached[situation]).toBeGreaterThan(40);
  }
});

test.each([
  ["engine/outcome/verdict.js", ">= 400", ">= 500", "a commit is heard of as a success"],
  ["batch/each-record.js", "chainsInTransaction(surroundings.outer)", "[]", "a commit is heard of as a success"],
  ["core/transaction/hold-cutoff.js", "clock.commits++", "", "after a commit, being slow is no failure"],
  ["idempotency/idempotent.js", "hold.awaitsOuterCommit", "false", "a commit that has failed, runs again"],
  ["batch/read-batch.js", 'endsWith(".fifo")', 'endsWith(".never")', "and in its order"],
  [
    "core/transaction/transaction-run.js",
    "hasClientLeft(invocation)",
    "false",
    "nothing is committed for a client that has left",
  ],
  ["observability/metrics.js", "sets.get(invocation)?.flush()", "{}", "each metric is written exactly once"],
])("it notices when %s loses `%s`", async (file, sound, broken, promise) => {
  const path = join(root, "dist/esm", file);
  const source = readFileSync(path, "utf8");
  expect(source).toContain(sound);
  const load = (loading) => (loading.path === path ? { contents: source.replace(sound, broken) } : undefined);
  const outfile = join(scratch, "broken.mjs");
  await build({
    entryPoints: [simulation],
    outfile,
    bundle: true,
    platform: "node",
    format: "esm",
    tsconfigRaw: {},
    plugins: [{ name: "break", setup: (builder) => builder.onLoad({ filter: /dist/ }, load) }],
  });
  expect((await reportOf(outfile)).broken).toContain(promise);
});

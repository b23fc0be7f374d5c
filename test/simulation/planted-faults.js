// Shows that the simulation can fail: it must find each of several faults that are put into the build, one at a time.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("../..", import.meta.url));
const outfile = join(root, ".build/planted-fault.mjs");

/** A file, the text in it that is replaced, what replaces it, and the promise that this breaks. */
const faults = [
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
];

for (const [file, sound, broken, promise] of faults) {
  test(`the simulation notices when ${file} loses \`${sound}\``, async () => {
    const path = join(root, "dist/esm", file);
    const source = readFileSync(path, "utf8");
    assert.ok(source.includes(sound), `${file} no longer has that text`);
    const load = (loading) => (loading.path === path ? { contents: source.replace(sound, broken) } : undefined);
    await build({
      entryPoints: [join(root, "test/simulation/simulate.js")],
      outfile,
      bundle: true,
      platform: "node",
      format: "esm",
      tsconfigRaw: {},
      plugins: [{ name: "break", setup: (builder) => builder.onLoad({ filter: /dist/ }, load) }],
    });
    const { stdout } = spawnSync(process.execPath, [outfile, "4000"], { encoding: "utf8", timeout: 120_000 });
    assert.ok(JSON.parse(stdout).broken?.includes(promise), stdout);
  });
}

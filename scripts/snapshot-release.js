// Writes test/released/<commit>.json: the declarations that a commit builds, without comments, and its compile-time tests.
// It also writes test/released/latest.mjs, the code of that release, which the tests mix with today's.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";

const [revision] = process.argv.slice(2);
if (!revision) throw new Error("Give the release's commit: node scripts/snapshot-release.js <commit>");
const commit = execFileSync("git", ["rev-parse", "--short=7", revision], { encoding: "utf8" }).trim();

const checkout = join(".build", `release-${commit}`);
rmSync(checkout, { recursive: true, force: true });
mkdirSync(checkout, { recursive: true });
execFileSync("git", ["archive", "--output", join(checkout, "files.tar"), commit]);
execFileSync("tar", ["-xf", "files.tar"], { cwd: checkout });
// A release may import a package that is no longer installed, which its declarations do not need.
const build = ["-p", join(checkout, "tsconfig.build.json"), "--removeComments", "--noCheck"];
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", ...build], { stdio: "inherit" });

/** The TypeScript files under a folder of the checkout, by name. */
function filesUnder(folder) {
  const names = readdirSync(join(checkout, folder), { recursive: true }).filter((name) => name.endsWith(".ts"));
  return Object.fromEntries(names.sort().map((name) => [name, readFileSync(join(checkout, folder, name), "utf8")]));
}

const snapshot = { declarations: filesUnder("dist/esm"), programs: filesUnder("test/types") };
writeFileSync(`test/released/${commit}.json`, `${JSON.stringify(snapshot, null, 2)}\n`);

const entries = ["", "/batch", "/http", "/idempotency", "/observability"];
buildSync({
  stdin: {
    contents: entries.map((entry) => `export * from "./src${entry}/index.ts";`).join("\n"),
    resolveDir: checkout,
  },
  banner: { js: `// Release ${commit}, written by scripts/snapshot-release.js. Never edit it.` },
  outfile: "test/released/latest.mjs",
  bundle: true,
  minify: true,
  lineLimit: 160,
  format: "esm",
  platform: "node",
  target: "node20",
});

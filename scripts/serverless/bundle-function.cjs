const { mkdirSync, rmSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { build } = require("esbuild");
const options = require("./bundle-options.cjs");

/**
 * Bundles functions/<name> into .build/functions/<name>, and gives the bundle's path. tsconfig.json's `paths` point
 * the library's name at src/, so a stale dist/ cannot get in.
 */
module.exports = async function bundleFunction(root, name) {
  const folder = join(root, ".build", "functions", name);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  // `invoke local` cannot load .mjs, so the folder says that its .js is an ES module.
  writeFileSync(join(folder, "package.json"), JSON.stringify({ type: "module" }));
  const outfile = join(folder, "index.js");
  await build({ ...options, entryPoints: [join(root, "functions", name, "index")], outfile, target: "node20" });
  return outfile;
};

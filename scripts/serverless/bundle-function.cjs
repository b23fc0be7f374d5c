const { mkdirSync, rmSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { build } = require("esbuild");
const options = require("./bundle-options.cjs");

const showingHooks = (root) => ({
  name: "showing-hooks",
  setup(builder) {
    builder.onResolve({ filter: /^lambda-interceptors$/ }, () => ({
      path: join(root, "scripts/local/showing-hooks.js"),
    }));
  },
});

/**
 * Bundles functions/<name> into .build/functions/<name>, and gives the bundle's path. tsconfig.json's `paths` point
 * the library's name at src/, so a stale dist/ cannot get in.
 */
module.exports = async function bundleFunction(root, name, { showHooks } = {}) {
  const folder = join(root, ".build", "functions", name);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  // `invoke local` cannot load .mjs, so the folder says that its .js is an ES module.
  writeFileSync(join(folder, "package.json"), JSON.stringify({ type: "module" }));
  const plugins = showHooks ? [...options.plugins, showingHooks(root)] : options.plugins;
  await build({
    ...options,
    entryPoints: [join(root, "functions", name, "index")],
    outdir: folder,
    plugins,
    target: "node20",
  });
  return join(folder, "index.js");
};

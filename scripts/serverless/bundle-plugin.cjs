const { mkdirSync, rmSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { build } = require("esbuild");

// CommonJS dependencies call `require`, which an ES module does not have.
const banner =
  'import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url);';

/**
 * Bundles each function before any command that runs or ships it. tsconfig.json's `paths` point the library's name at
 * src/, so a stale dist/ cannot get in either.
 */
module.exports = class BundlePlugin {
  constructor(serverless, options) {
    const all = () => this.bundle(serverless.service.getAllFunctions());
    const one = () => this.bundle([options.function]);
    this.serverless = serverless;
    this.hooks = {
      "before:package:createDeploymentArtifacts": all,
      "before:deploy:function:packageFunction": one,
      "before:invoke:local:invoke": one,
      "before:offline:start": all,
      "before:offline:start:init": all,
    };
  }

  async bundle(names) {
    const { serviceDir, service } = this.serverless;
    for (const name of names) {
      const folder = join(serviceDir, ".build", "functions", name);
      rmSync(folder, { recursive: true, force: true });
      mkdirSync(folder, { recursive: true });
      // `invoke local` cannot load .mjs, so the folder says that its .js is an ES module.
      writeFileSync(join(folder, "package.json"), JSON.stringify({ type: "module" }));
      await build({
        entryPoints: [join(serviceDir, "functions", name, "index")],
        outfile: join(folder, "index.js"),
        bundle: true,
        minify: true,
        format: "esm",
        platform: "node",
        target: "node20",
        mainFields: ["module", "main"],
        banner: { js: banner },
      });
      service.getFunction(name).package = { patterns: [`.build/functions/${name}/**`] };
    }
  }
};

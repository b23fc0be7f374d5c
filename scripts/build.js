// Builds dist/: one file for each source file, as ES modules and as CommonJS, each with declarations.
import { execFileSync } from "node:child_process";
import { appendFileSync, cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { posix } from "node:path";
import { build } from "esbuild";
import { buildThirdParty } from "./third-party.js";

rmSync("dist", { recursive: true, force: true });
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json"], { stdio: "inherit" });

// With `declaration: true`, a user's compiler can name a type only through an entry point that it has loaded. The types of
// these three appear in what the others give, so loading any of the others loads them too.
const sharedEntries = [".", "./http", "./stream"];
const selfContainedEntries = [".", "./esbuild", "./serverless", "./package.json"];
for (const entry of Object.keys(JSON.parse(readFileSync("package.json", "utf8")).exports)) {
  if (selfContainedEntries.includes(entry)) continue;
  for (const shared of sharedEntries.filter((other) => other !== entry)) {
    appendFileSync(`dist/esm/${entry}/index.d.ts`, `import "./${posix.relative(entry, `${shared}/index.js`)}";\n`);
  }
}

cpSync("dist/esm", "dist/cjs", { recursive: true });
writeFileSync("dist/cjs/package.json", JSON.stringify({ type: "commonjs", sideEffects: false }));

for (const format of ["esm", "cjs"]) {
  const define = format === "cjs" ? { "import.meta.dirname": "__dirname" } : {};
  await build({
    define,
    entryPoints: ["src/**/*.ts"],
    outdir: `dist/${format}`,
    format,
    platform: "node",
    target: "node20",
  });
  await buildThirdParty(format);
}

// Serverless 3 takes what require() gives for the plugin's class, and esbuild has no way to write that.
writeFileSync("dist/cjs/serverless/index.js", 'module.exports = require("./plugin.js").InterceptorsPlugin;\n');
writeFileSync(
  "dist/cjs/serverless/index.d.ts",
  'import { InterceptorsPlugin } from "./plugin.js";\nexport = InterceptorsPlugin;\n',
);

// Builds dist/: one file for each source file, as ES modules and as CommonJS, each with declarations.
import { execFileSync } from "node:child_process";
import { cpSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

rmSync("dist", { recursive: true, force: true });
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json"], { stdio: "inherit" });
cpSync("dist/esm", "dist/cjs", { recursive: true });
writeFileSync("dist/cjs/package.json", JSON.stringify({ type: "commonjs", sideEffects: false }));

for (const format of ["esm", "cjs"]) {
  await build({ entryPoints: ["src/**/*.ts"], outdir: `dist/${format}`, format, platform: "node", target: "node20" });
}

// Serverless 3 takes what require() gives for the plugin's class, and esbuild has no way to write that.
writeFileSync("dist/cjs/serverless/index.js", 'module.exports = require("./plugin.js").InterceptorsPlugin;\n');
writeFileSync(
  "dist/cjs/serverless/index.d.ts",
  'import { InterceptorsPlugin } from "./plugin.js";\nexport = InterceptorsPlugin;\n',
);

import { rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { bundleOptions } from "lambda-interceptors/esbuild";

const root = fileURLToPath(new URL("../..", import.meta.url));

/** Bundles one of the shop's functions to run it without Serverless, and gives the bundle's path. */
export async function bundleFunction(name) {
  const outdir = join(root, ".build/functions", name);
  rmSync(outdir, { recursive: true, force: true });
  await build(bundleOptions({ entryPoints: [join(root, "functions", name, "index.ts")], outdir }));
  return join(outdir, "index.mjs");
}

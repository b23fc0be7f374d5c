import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import recipe from "../scripts/serverless/bundle-options.cjs";

export const root = fileURLToPath(new URL("..", import.meta.url));
const folder = join(root, ".build", "bench");
const banner = 'import { createRequire } from "node:module"; const require = createRequire(import.meta.url);\n';

/** Resolves the library as a user's bundler would: to the build, through the export map. */
const ourBuild = {
  name: "our-build",
  setup(builder) {
    builder.onResolve({ filter: /^lambda-interceptors/ }, ({ path, resolveDir, kind }) =>
      resolveDir === join(root, "src") ? undefined : builder.resolve(path, { kind, resolveDir: join(root, "src") }),
    );
  },
};

/** The ways to bundle. The first is the one that the docs give. */
export const forms = {
  recipe,
  module: { ...recipe, plugins: [] },
  commonjs: { ...recipe, plugins: [], format: "cjs" },
};

/** Bundles and minifies a module, given as source, and gives the bundle's path and size. */
export async function bundle(name, contents, form = "recipe") {
  const options = forms[form];
  const { outputFiles } = await build({
    ...options,
    stdin: { contents, resolveDir: join(root, "bench") },
    write: false,
    // lambda-api imports these only when it is asked to send a file from S3.
    external: ["@aws-sdk/client-s3", "@aws-sdk/s3-request-presigner"],
    tsconfigRaw: {},
    plugins: [ourBuild, ...options.plugins],
  });
  const [{ text }] = outputFiles;
  const path = join(folder, `${name.replace(/\W+/g, "-")}-${form}.${options.format === "cjs" ? "cjs" : "mjs"}`);
  mkdirSync(folder, { recursive: true });
  // Only a bundle with CommonJS in it pays for the banner.
  writeFileSync(path, text.includes("Dynamic require") ? banner + text : text);
  return { path, bytes: Buffer.byteLength(text) };
}

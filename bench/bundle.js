import { mkdirSync, rmSync, writeFileSync } from "node:fs";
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
    // A user has one copy of the SDK, whereas the build would find another in the project's own packages.
    builder.onResolve({ filter: /^@aws-sdk\/client-dynamodb$/ }, ({ path, importer, kind }) =>
      importer.startsWith(join(root, "dist"))
        ? builder.resolve(path, { kind, resolveDir: join(root, "bench") })
        : undefined,
    );
  },
};

/** The ways to bundle. The first is the one that the docs give. */
export const forms = {
  recipe,
  module: { ...recipe, plugins: [], splitting: false },
  commonjs: { ...recipe, plugins: [], splitting: false, format: "cjs" },
};

/** Bundles and minifies a module, given as source, and gives the path of its entry and the size of all its files. */
export async function bundle(name, contents, form = "recipe") {
  const options = forms[form];
  const outdir = join(folder, `${name.replace(/\W+/g, "-")}-${form}`);
  const extension = options.format === "cjs" ? ".cjs" : ".mjs";
  const { outputFiles } = await build({
    ...options,
    stdin: { contents, resolveDir: join(root, "bench") },
    write: false,
    outdir,
    outExtension: { ".js": extension },
    // lambda-api imports these only when it is asked to send a file from S3.
    external: ["@aws-sdk/client-s3", "@aws-sdk/s3-request-presigner"],
    tsconfigRaw: {},
    plugins: [ourBuild, ...options.plugins],
  });
  rmSync(outdir, { recursive: true, force: true });
  mkdirSync(outdir, { recursive: true });
  // Only a bundle that calls `require` pays for the banner.
  for (const { path, text } of outputFiles)
    writeFileSync(path, text.includes("Dynamic require") ? banner + text : text);
  return {
    path: join(outdir, `stdin${extension}`),
    bytes: outputFiles.reduce((sum, { contents }) => sum + contents.length, 0),
  };
}

import type { BuildOptions } from "esbuild";
import { anObject, check } from "../support/options.js";
import { lazyBuiltins } from "./lazy-builtins.js";

/**
 * For CommonJS code that requires a package outside the bundle. It declares no name, so it can clash with none, and it
 * loads `node:module` only when it is used.
 */
const requireBanner = `{
  const make = () => process.getBuiltinModule("node:module").createRequire(import.meta.url);
  globalThis.require ??= Object.assign((name) => make()(name), { resolve: (...given) => make().resolve(...given) });
}`;

/** What CommonJS code expects to find, and an ES module lacks. */
const commonJsNames = { __dirname: "import.meta.dirname", __filename: "import.meta.filename" };

/**
 * The esbuild options for a fast cold start, with `overrides` laid over them. `plugins`, `define` and `banner` are added to
 * ours. The output is ES modules in `.mjs` files, so give `outdir` and not `outfile`.
 *
 * @example
 * await build(bundleOptions({ entryPoints: ["src/api.ts"], outdir: "build" }));
 */
export function bundleOptions(overrides: BuildOptions = {}): BuildOptions {
  check("bundleOptions", "overrides", overrides, anObject);
  const { format = "esm", minify, outfile, plugins = [], define, banner } = overrides;
  const isModule = format === "esm";
  return {
    bundle: true,
    platform: "node",
    target: "node20",
    format,
    outExtension: { ".js": isModule ? ".mjs" : ".cjs" },
    // What the AWS SDK imports only when it needs it, such as its credential providers for laptops, is then never parsed.
    splitting: isModule && outfile === undefined,
    mainFields: ["module", "main"],
    minify: minify ?? true,
    // Logs name an interceptor or an error by its class.
    keepNames: true,
    sourcemap: true,
    sourcesContent: false,
    ...overrides,
    plugins: [...plugins, lazyBuiltins],
    define: { ...(isModule && commonJsNames), ...define },
    banner: { ...banner, js: [banner?.js, isModule && requireBanner].filter(Boolean).join("\n") },
  };
}

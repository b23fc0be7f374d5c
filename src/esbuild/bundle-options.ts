import type { BuildOptions } from "esbuild";
import { anObject, check } from "../utils/options.js";
import { commonJsEntries } from "./commonjs-entries.js";
import { commonJsExternals } from "./commonjs-externals.js";
import { importMeta } from "./import-meta.js";
import { lazyBuiltins } from "./lazy-builtins.js";
import { onDemand } from "./on-demand.js";
import { oneBuild } from "./one-build.js";
import { requiredModules } from "./required-modules.js";
import { type SdkImports, smallSdk } from "./small-sdk.js";

/**
 * For CommonJS code that requires a package outside the bundle. It declares no name, so it can clash with none, and it
 * loads `node:module` only when it is used.
 */
const requireBanner = `{
  const make = () => process.getBuiltinModule("node:module").createRequire(import.meta.url);
  globalThis.require ??= new Proxy((name) => make()(name), { get: (_, member) => make()[member] });
}`;

/** What CommonJS code expects to find, and an ES module lacks. */
const commonJsNames = {
  __dirname: "import.meta.dirname",
  __filename: "import.meta.filename",
  // A handler is never the main module, so `require.main === module` must be false, and must not throw.
  module: "undefined",
  "require.main": "false",
};

/**
 * The esbuild options for a bundle that does what its source does under Node, and starts fast. `overrides` are laid over
 * them, and `plugins`, `define` and `banner` are added to ours. The output is ES modules in `.mjs` files, so
 * give `outdir` and not `outfile`.
 *
 * @example
 * await build(bundleOptions({ entryPoints: ["src/api.ts"], outdir: "build" }));
 */
export function bundleOptions(overrides: BuildOptions = {}): BuildOptions {
  check("bundleOptions", "overrides", overrides, anObject);
  return optionsWith(overrides);
}

/** `bundleOptions` for one of several builds, which can share what they find out about the SDK. */
export function optionsWith(overrides: BuildOptions, sdkImports?: SdkImports): BuildOptions {
  const { format = "esm", minify, outfile, plugins = [], define, banner } = overrides;
  const isModule = format === "esm";
  const forFormat = isModule ? [commonJsEntries, commonJsExternals] : [importMeta];
  return {
    bundle: true,
    platform: "node",
    target: "node20",
    format,
    outExtension: { ".js": isModule ? ".mjs" : ".cjs" },
    // What the AWS SDK imports only when it needs it, such as its credential providers for laptops, is then never parsed.
    splitting: isModule && outfile === undefined,
    // Node reads neither the field nor the condition `module`. Giving any list of conditions turns that one off.
    mainFields: ["main"],
    conditions: ["module-sync"],
    minify: minify ?? true,
    // Logs name an interceptor or an error by its class.
    keepNames: true,
    sourcemap: true,
    sourcesContent: false,
    ...overrides,
    plugins: [...plugins, onDemand, lazyBuiltins, ...forFormat, smallSdk(sdkImports), oneBuild, requiredModules],
    define: { ...(isModule && commonJsNames), ...define },
    banner: { ...banner, js: [banner?.js, isModule && requireBanner].filter(Boolean).join("\n") },
  };
}

import type { Plugin } from "esbuild";

/**
 * An esbuild plugin that has a bundle take Node's own modules from `process.getBuiltinModule`. An `import` of one loads all
 * that it can export, which for `node:http` includes the whole of fetch.
 *
 * @example
 * await build({ entryPoints: ["src/api.ts"], bundle: true, platform: "node", format: "esm", plugins: [lazyBuiltins] });
 */
export const lazyBuiltins: Plugin = {
  name: "lazy-builtins",
  setup(build) {
    const { isBuiltin } = process.getBuiltinModule("node:module");
    // The Node that runs the bundle may have modules that this one lacks, and those all have the prefix.
    build.onResolve({ filter: /^[\w:/]+$/ }, ({ path }) =>
      path.startsWith("node:") || isBuiltin(path) ? { path, namespace: "builtin" } : undefined,
    );
    build.onLoad({ filter: /./, namespace: "builtin" }, ({ path }) => ({
      contents: `module.exports = process.getBuiltinModule("${path}");`,
    }));
  },
};

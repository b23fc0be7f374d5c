const { isBuiltin } = require("node:module");

/** An `import` of one of Node's modules loads all that it can export, which for node:http includes the whole of fetch. */
const lazyBuiltins = {
  name: "lazy-builtins",
  setup(build) {
    build.onResolve({ filter: /^[\w:/]+$/ }, ({ path }) =>
      isBuiltin(path) ? { path, namespace: "builtin" } : undefined,
    );
    build.onLoad({ filter: /./, namespace: "builtin" }, ({ path }) => ({
      contents: `module.exports = process.getBuiltinModule("${path}");`,
    }));
  },
};

/** The esbuild options for the fastest cold start. docs/getting-started.md gives users the same. */
module.exports = {
  bundle: true,
  minify: true,
  format: "esm",
  // What the AWS SDK imports only when it needs it, such as its logins for laptops, is then never parsed.
  splitting: true,
  platform: "node",
  mainFields: ["module", "main"],
  plugins: [lazyBuiltins],
};

const { transformSync } = require("esbuild");

module.exports = {
  process: (source) => ({ code: transformSync(source, { loader: "ts", format: "esm", target: "node20" }).code }),
};

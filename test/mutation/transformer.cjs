const { transformSync } = require("esbuild");

module.exports = { process: (source) => transformSync(source, { loader: "ts", format: "esm", target: "node20" }) };

import { buildSync } from "esbuild";
import { root } from "./support/process.js";

const bundle = (contents) =>
  buildSync({
    stdin: { contents, resolveDir: root },
    bundle: true,
    minify: true,
    write: false,
    format: "esm",
    platform: "node",
    tsconfigRaw: {},
  }).outputFiles[0].text;

const core = 'export { withInterceptors } from "lambda-interceptors";';

// Just above today's sizes, so that any growth is a decision.
test.each([
  ["the core", core, 5.6],
  ["the everyday HTTP stack", `${core} export { cors, http, jsonBody } from "lambda-interceptors/http";`, 21.7],
])("%s stays within its budget when minified", (_, contents, kibibytes) => {
  expect(Buffer.byteLength(bundle(contents))).toBeLessThanOrEqual(kibibytes * 1024);
});

test("the core imports nothing", () => {
  expect(bundle('export * from "lambda-interceptors";')).not.toMatch(/\bimport\b|\brequire\b|getBuiltinModule/);
});

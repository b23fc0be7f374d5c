import { buildSync } from "esbuild";
import { root } from "./support/process.js";

function bundle(contents) {
  const { outputFiles, metafile } = buildSync({
    stdin: { contents, resolveDir: root },
    absWorkingDir: root,
    bundle: true,
    minify: true,
    write: false,
    metafile: true,
    format: "esm",
    platform: "node",
    tsconfigRaw: {},
  });
  const files = Object.keys(Object.values(metafile.outputs)[0].inputs);
  const folders = files.filter((file) => /^(dist|node_modules)/.test(file)).map((file) => file.split("/")[2]);
  return { text: outputFiles[0].text, folders: [...new Set(folders)].filter((name) => name !== "index.js").sort() };
}

const core = 'export { withInterceptors } from "lambda-interceptors";';
const web = `${core} export { cors, http, jsonBody } from "lambda-interceptors/http";`;

// The budgets are there to catch a stray import, not to count bytes.
test.each([
  ["the core", core, 28, ["core", "engine", "utils"]],
  ["the everyday HTTP stack", web, 56, ["core", "engine", "http", "payloads", "utils"]],
])("%s stays within its budget when minified", (_, contents, kibibytes, expectedFolders) => {
  const { text, folders } = bundle(contents);
  expect(folders).toEqual(expectedFolders);
  expect(Buffer.byteLength(text)).toBeLessThanOrEqual(kibibytes * 1024);
});

test("the core imports nothing, and takes only AsyncLocalStorage from Node", () => {
  const { text } = bundle('export * from "lambda-interceptors";');
  expect(text.match(/\bimport\b|\brequire\b|getBuiltinModule\(.*?\)/g)).toEqual([
    'getBuiltinModule("node:async_hooks")',
  ]);
});

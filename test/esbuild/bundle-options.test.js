// Each case runs its source under Node, and then its bundle in a folder with no node_modules above it.
import { cpSync, mkdtempSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { bundleOptions } from "lambda-interceptors/esbuild";
import { root, scratchFolder } from "../support/process.js";
import { answerOf, writeFiles } from "../support/service.js";

const scratch = scratchFolder();
const folderWithLibrary = mkdtempSync(join(scratch, "packages-"));
symlinkSync(root, join(folderWithLibrary, "lambda-interceptors"));

/** Bundles the first file, and ships the external packages beside the bundle. */
async function bundled(files, overrides = {}) {
  const [folder, outdir] = ["source-", "bundle-"].map((name) => mkdtempSync(join(scratch, name)));
  const [entry] = Object.keys(files);
  writeFiles(folder, files);
  const options = bundleOptions({
    absWorkingDir: folder,
    entryPoints: [entry],
    outdir,
    logLevel: "silent",
    ...overrides,
  });
  const { warnings } = await build(options);
  for (const name of overrides.external ?? []) {
    if (name.startsWith("/")) continue;
    cpSync(join(folder, "node_modules", name), join(outdir, "node_modules", name), { recursive: true });
  }
  return { source: join(folder, entry), bundle: join(outdir, `a${options.outExtension[".js"]}`), warnings };
}

async function expectBothToGive(expected, files, overrides) {
  const { source, bundle } = await bundled(files, overrides);
  expect(await Promise.all([answerOf(source), answerOf(bundle)])).toEqual([expected, expected]);
}

const aPackage = (name, manifest, files) => ({
  [`node_modules/${name}/package.json`]: manifest,
  ...Object.fromEntries(Object.entries(files).map(([file, code]) => [`node_modules/${name}/${file}`, code])),
});
const setUp = { "set-up.mjs": 'process.env.TABLE = "orders";' };

describe.each([
  ["a split ES module", {}],
  ["one ES module", { splitting: false }],
  ["CommonJS", { format: "cjs" }],
])("as %s", (_, form) => {
  test("a package has the build that Node picks", () =>
    expectBothToGive(
      ["main", "default"],
      {
        "a.mjs": 'import one from "one"; import two from "two"; export const handler = () => [one, two];',
        ...aPackage(
          "one",
          { main: "main.js", module: "other.mjs" },
          { "main.js": 'module.exports = "main";', "other.mjs": 'export default "module";' },
        ),
        ...aPackage(
          "two",
          { exports: { module: "./other.mjs", default: "./main.js" } },
          { "main.js": 'module.exports = "default";', "other.mjs": 'export default "module";' },
        ),
      },
      form,
    ));

  test("this library is there once, though one package requires it and another imports it", async () => {
    const { bundle } = await bundled(
      {
        "a.mjs": `import { HttpError } from "lambda-interceptors/http"; import shared from "shared";
          export const handler = () => shared.HttpError === HttpError;`,
        ...aPackage("shared", {}, { "index.js": 'exports.HttpError = require("lambda-interceptors/http").HttpError;' }),
      },
      { ...form, nodePaths: [folderWithLibrary] },
    );
    expect(await answerOf(bundle)).toBe(true);
  });

  test("import() gives the names and the default of a built-in, of CommonJS and of an ES module", () =>
    expectBothToGive(
      ["function", "function", 1, { one: 1, default: 2 }, 3, 4, true],
      {
        "a.mjs": `export async function handler() {
          const [path, old, own] = await Promise.all([import("node:path"), import("old"), import("./own.mjs")]);
          const isSame = own === (await import("./own.mjs"));
          return [typeof path.join, typeof path.default.join, old.one, old.default, own.three, own.default, isSame];
        }`,
        "own.mjs": "export const three = 3; export default 4;",
        ...aPackage(
          "old",
          {},
          {
            "index.js":
              'Object.defineProperty(exports, "__esModule", { value: true }); exports.one = 1; exports.default = 2;',
          },
        ),
      },
      form,
    ));

  // This pins how esbuild wraps a module that is required, which src/esbuild/on-demand.ts leans on.
  test("modules run in the order of their imports, and one that is imported on demand runs only then", () =>
    expectBothToGive(
      ["set-up", "shared", "handler", "report"],
      {
        "a.mjs": `import "./set-up.mjs"; import "./shared.mjs";
          export async function handler() { ran.push("handler"); await import("./report.mjs"); return ran; }`,
        "set-up.mjs": 'globalThis.ran = ["set-up"];',
        "shared.mjs": 'ran.push("shared");',
        "report.mjs": 'import "./shared.mjs"; ran.push("report");',
      },
      form,
    ));

  test("a set-up file runs before an external CommonJS package", () =>
    expectBothToGive(
      ["orders", "orders"],
      {
        "a.mjs": `import "./set-up.mjs"; import all, { table } from "store"; export const handler = () => [table, all.table];`,
        ...aPackage("store", {}, { "index.js": "exports.table = process.env.TABLE;" }),
        ...setUp,
      },
      { ...form, external: ["store"] },
    ));

  test("a package is not the main module, finds require's members, and can catch a missing built-in", () =>
    expectBothToGive(
      [false, "object", "function", "caught", "string"],
      {
        "a.mjs": `import old from "old"; export const handler = () => [...old, typeof import.meta.url];`,
        ...aPackage(
          "old",
          {},
          {
            "index.js": `let missing; try { require("node:absent"); } catch { missing = "caught"; }
              module.exports = [require.main === module, typeof require.cache, typeof require.resolve, missing];`,
          },
        ),
      },
      form,
    ));
});

test('require gives the export of an ES module that is named "module.exports"', async () => {
  const { bundle } = await bundled({
    "a.mjs": 'import old from "old"; export const handler = () => old;',
    ...aPackage("old", {}, { "index.js": 'module.exports = require("modern")();' }),
    ...aPackage(
      "modern",
      { main: "index.mjs" },
      { "index.mjs": 'const one = () => 1; export { one as "module.exports" };' },
    ),
  });
  expect(await answerOf(bundle)).toBe(1);
});

test("a module with a top-level await can be imported on demand", () =>
  expectBothToGive("late", {
    "a.mjs": 'export const handler = async () => (await import("./late.mjs")).word;',
    "late.mjs": 'export const word = await "late";',
  }));

test("an external ES module stays an import", () =>
  expectBothToGive(
    "late",
    {
      "a.mjs": 'import word from "modern"; export const handler = () => word;',
      ...aPackage("modern", { type: "module" }, { "index.js": 'export default await "late";' }),
    },
    { external: ["modern"] },
  ));

test("a layer's file loads without its extension, as it does from CommonJS", async () => {
  const layer = mkdtempSync(join(scratch, "opt-"));
  writeFiles(layer, { "util.js": 'module.exports = { ["wo" + "rd"]: "layer" };' });
  const source = `import { word } from "${layer}/util"; export const handler = async () => [word, (await import("${layer}/util")).word];`;
  const { bundle } = await bundled({ "a.ts": source }, { external: [`${layer}/*`] });
  expect(await answerOf(bundle)).toEqual(["layer", "layer"]);
});

test("only the AWS SDK gets its ES build", async () => {
  const builds = { "dist-cjs/index.js": 'exports.kind = "cjs";', "dist-es/index.js": 'export const kind = "es";' };
  const manifest = { main: "dist-cjs/index.js", module: "dist-es/index.js" };
  const { bundle } = await bundled({
    "a.mjs":
      'import * as sdk from "@aws-sdk/a"; import * as other from "b"; export const handler = () => [sdk.kind, other.kind];',
    ...aPackage("@aws-sdk/a", manifest, builds),
    ...aPackage("b", manifest, builds),
  });
  expect(await answerOf(bundle)).toEqual(["es", "cjs"]);
});

test("a CommonJS entry point gets a warning that names the format for it", async () => {
  const files = { "a.cjs": 'exports.handler = () => "orders";' };
  expect((await bundled(files)).warnings).toMatchObject([{ text: expect.stringContaining('format: "cjs"') }]);
  const { bundle, warnings } = await bundled(files, { format: "cjs" });
  expect([warnings, await answerOf(bundle)]).toEqual([[], "orders"]);
});

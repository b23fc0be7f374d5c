// The plugin's part of "a bundle does what its source does": formats, places, settings and warnings.
import { randomBytes } from "node:crypto";
import { existsSync, renameSync, symlinkSync, truncateSync } from "node:fs";
import { join, resolve } from "node:path";
import { invokeLocal } from "../../scripts/local/serverless-cli.js";
import { answerFromZip, packageWithPlugin, pathsInZip, runCli, useServices } from "../support/service.js";

const makeService = useServices();
const simple = { "src/main.ts": "export const handler = async () => 1;" };
const warningsOf = async (files, settings) => (await packageWithPlugin(makeService(files, settings))).warnings;

/** The zip's paths after the real CLI has packaged, since only that can match `package.patterns`. */
async function pathsFromCli(service) {
  expect(await runCli(service, ["package"])).toMatchObject({ code: 0 });
  return (await pathsInZip(service)).filter((path) => !path.startsWith("src/main."));
}

describe("a CommonJS handler", () => {
  test("stays CommonJS, so its packages need not be strict-mode code", async () => {
    const service = makeService({
      "src/main.js": 'exports.handler = require("elder");',
      "node_modules/elder/index.js": "module.exports = async () => { undeclared = 1; return undeclared; };",
      "tsconfig.json": { compilerOptions: { strict: true } },
    });
    expect(await answerFromZip(service)).toEqual({ warnings: [], answer: 1 });
    expect(await pathsInZip(service)).toContain("src/main.cjs");
  });

  test.each([
    ["is named default", "exports.default = async () => 1;", { main: { handler: "src/main.default" } }],
    ["is all of module.exports", "module.exports = async () => 1;", { main: { handler: "src/main.default" } }],
    ["imports a top-level await", 'exports.handler = async () => (await import("./late.mjs")).default;', {}],
    [
      "preloads",
      'exports.handler = require("lambda-interceptors").withInterceptors(() => 1, []);',
      { interceptors: { preload: true } },
    ],
  ])("becomes an ES module if it %s", async (_, source, settings) => {
    const service = makeService({ "src/main.js": source, "src/late.mjs": "export default await 1;" }, settings);
    expect(await answerFromZip(service)).toEqual({ warnings: [], answer: 1 });
    expect(await pathsInZip(service)).toContain("src/main.mjs");
  });

  test.each([
    'module.exports = require("./real");',
    'module.exports = { ...require("./real") };',
    'Object.assign(exports, require("./real"));',
    'exports["hand" + "ler"] = () => 1;',
  ])("may export by %s", async (source) => {
    const service = makeService({ "src/main.js": source, "src/real.js": "exports.handler = () => 1;" });
    expect((await answerFromZip(service)).answer).toBe(1);
  });
});

describe.each([
  ["an ES module", "src/main.ts", "export const handler = () => [old.read(), modern.read()];"],
  ["CommonJS", "src/main.cts", "exports.handler = () => [old.read(), modern.read()];"],
])("from %s, each of the user's files knows its own place", (_, main, exporting) => {
  const importing = main.endsWith(".cts")
    ? 'const old = require("../mail"), modern = require("../pages/deep");'
    : 'import old from "../mail"; import * as modern from "../pages/deep";';
  const files = {
    [main]: importing + exporting,
    "mail/index.js": 'exports.read = () => require("fs").readFileSync(__dirname + "/a.txt", "utf8");',
    "mail/a.txt": "mail",
    "pages/deep/index.ts": `import { readFileSync } from "node:fs"; import { dirname } from "node:path"; import { fileURLToPath } from "node:url";
      const __dirname: string = dirname(fileURLToPath(import.meta.url));
      export const read = () => readFileSync(__dirname + "/a.txt", "utf8");`,
    "pages/deep/a.txt": "page",
  };

  test("in the zip", async () => {
    const resolver = { resolveFilePathsFromPatterns: async () => ["mail/a.txt", "pages/deep/a.txt"] };
    const service = makeService(files, { package: { patterns: ["**/a.txt"] } });
    expect(await answerFromZip(service, {}, [resolver])).toEqual({ warnings: [], answer: ["mail", "page"] });
  });

  test("under invoke local, also if a plugin has loaded it", async () => {
    const plugins = `const { readFileSync } = require("node:fs");
      module.exports = [{ name: "a", setup: (build) => build.onLoad({ filter: /index.ts$/ }, ({ path }) => ({ contents: readFileSync(path), loader: "ts" })) }];`;
    const wrapped = {
      [main]: files[main].replace("[old.read(), modern.read()]", "({ read: [old.read(), modern.read()] })"),
    };
    const service = makeService(
      { ...files, ...wrapped, "plugins.js": plugins },
      { interceptors: { esbuild: { plugins: "./plugins.js" } } },
    );
    expect((await invokeLocal("main", {}, service)).result).toEqual({ read: ["mail", "page"] });
  });
});

describe("a warning", () => {
  test.each([
    ['import * as b from "./b"; export const handler = () => b.absent();', 'Import "absent" will always be undefined'],
    ["export const handler = (name) => require(name);", "will not be bundled"],
    ['export const handler = (name) => require("./routes/" + name);', "needs the file's extension"],
  ])("is shown for the user's %s", async (source, warning) => {
    const files = { "src/main.ts": source, "src/b.ts": "export const one = 1;", "src/routes/a.js": "" };
    expect(await warningsOf(files)).toEqual([expect.stringContaining(warning)]);
  });

  test.each([
    [
      { custom: { esbuild: { external: ["a"] } } },
      /^custom.esbuild is not read.*external becomes custom.interceptors.external/,
    ],
    [
      { build: { esbuild: { exclude: ["a"] } } },
      /^build.esbuild is not read.*exclude becomes custom.interceptors.esbuild.external/,
    ],
  ])("says where the settings of %j belong", async (settings, warning) => {
    expect(await warningsOf(simple, settings)).toEqual([expect.stringMatching(warning)]);
  });

  test("tells of emitDecoratorMetadata, unless a plugin is given, the option is turned off again, or no decorator is used", async () => {
    const files = {
      "src/main.ts": "const mark = (_: unknown) => {}; @mark class A {} export const handler = () => A;",
      "node_modules/base/tsconfig.json": '\ufeff{ "compilerOptions": { "emitDecoratorMetadata": true, }, } // Nest',
      "tsconfig.json": { extends: "base/tsconfig.json" },
      "plugins.mjs": 'export default [{ name: "decorators", setup() {} }];',
    };
    expect(await warningsOf(files)).toEqual([expect.stringContaining("emitDecoratorMetadata")]);
    expect(await warningsOf(files, { interceptors: { esbuild: { plugins: "plugins.mjs" } } })).toEqual([]);
    expect(await warningsOf({ ...files, ...simple })).toEqual([]);
    const off = { extends: "base/tsconfig.json", compilerOptions: { emitDecoratorMetadata: false } };
    expect(await warningsOf({ ...files, "tsconfig.json": off })).toEqual([]);
  });

  test.each([
    ["nodejs24.x", true],
    ["nodejs22.x", false],
  ])("from invoke local on %s about three parameters: %s", async (runtime, isShown) => {
    const files = { "src/main.js": "exports.handler = (event, context, done) => done(null, 1);" };
    const { code, printed } = await runCli(makeService(files, { provider: { runtime } }), [
      "invoke",
      "local",
      "-f",
      "main",
    ]);
    expect([code, printed.includes("fromCallback")]).toEqual([0, isShown]);
  });
});

describe("an external package", () => {
  const files = {
    "src/main.ts": 'import { word } from "a"; export const handler = () => word;',
    "node_modules/a/package.json": {},
    "node_modules/a/index.js": 'const all = { word: "a" }; module.exports = all;',
    "node_modules/a/README.md": "",
    "node_modules/a/fonts/b.ttf": "",
  };
  const interceptors = { external: ["a"] };

  test.each([interceptors, { esbuild: { packages: "external" } }])(
    "is shipped by %j, with all its names",
    async (interceptors) => {
      expect(await answerFromZip(makeService(files, { interceptors }))).toEqual({ warnings: [], answer: "a" });
    },
  );

  test("is trimmed by a negated pattern, but not by one that is about all packages", async () => {
    const patterns = ["!**", "!node_modules/**", "!**/*.{md,txt}", "!node_modules/a/fonts/**"];
    const service = makeService(files, { interceptors, package: { patterns } });
    await packageWithPlugin(service);
    expect((await pathsInZip(service)).filter((path) => path.startsWith("node_modules"))).toEqual([
      "node_modules/a/index.js",
      "node_modules/a/package.json",
    ]);
  });

  test.each([
    [{ files: ["dist"] }, ["dist/index.js", "package.json"]],
    [{}, ["dist/index.js", "notes.txt", "package.json"]],
  ])("from a workspace with %j ships what npm would publish, and no secrets", async (manifest, shipped) => {
    const workspace = {
      "src/main.ts": files["src/main.ts"],
      "packages/a/package.json": { main: "dist/index.js", ...manifest },
      "packages/a/dist/index.js": "",
      ...Object.fromEntries(
        ["notes.txt", ".env", "dist/.env.local", ".npmrc"].map((file) => [`packages/a/${file}`, ""]),
      ),
      "node_modules/.keep": "",
    };
    const service = makeService(workspace, { interceptors });
    symlinkSync("../packages/a", join(service.cwd, "node_modules/a"));
    await packageWithPlugin(service);
    expect((await pathsInZip(service)).slice(0, -2)).toEqual(shipped.map((file) => `node_modules/a/${file}`));
  });

  test("that the runtime provides is cured by the setting that the error names", async () => {
    const sdk = { "src/main.ts": 'import "@aws-sdk/client-s3"; export const handler = () => 1;' };
    const external = ["@aws-sdk/*"];
    await expect(warningsOf(sdk, { interceptors: { external } })).rejects.toThrow(
      'esbuild: { external: ["@aws-sdk/client-s3"] }',
    );
    expect(
      await warningsOf(sdk, { interceptors: { external, esbuild: { external: ["@aws-sdk/client-s3"] } } }),
    ).toEqual([]);
  });
});

describe("a zip", () => {
  const everything = (...paths) => [{ resolveFilePathsFromPatterns: async () => paths }];

  test("has what package.include names", async () => {
    const service = makeService({ ...simple, "mail.txt": "" }, { package: { include: ["mail.txt"] } });
    const resolver = { resolveFilePathsFromPatterns: async ({ include }) => include };
    await packageWithPlugin(service, [resolver]);
    expect(await pathsInZip(service)).toContain("mail.txt");
  });

  test("gets no devDependencies from node_modules/**, unless a pattern names one", async () => {
    const files = {
      ...simple,
      "package.json": { dependencies: { needed: "1" }, devDependencies: { linter: "1", named: "1" } },
      "node_modules/needed/package.json": { dependencies: { shared: "1" } },
      "node_modules/linter/package.json": { dependencies: { shared: "1", rules: "1" } },
      ...Object.fromEntries(["shared", "rules", "named"].map((name) => [`node_modules/${name}/package.json`, {}])),
    };
    const service = makeService(files, { package: { patterns: ["node_modules/**", "node_modules/named/**"] } });
    expect(await pathsFromCli(service)).toEqual(
      ["named", "needed", "shared"].map((name) => `node_modules/${name}/package.json`),
    );
  });

  test("has a bundle that no folder hides", async () => {
    const service = makeService({ ...simple, "src/main/page.txt": "" }, { package: { patterns: ["src/main/*"] } });
    expect(await answerFromZip(service, {}, everything("src/main/page.txt"))).toEqual({
      warnings: [expect.stringContaining("its bundle is named src/main-bundle")],
      answer: 1,
    });
  });

  test("keeps a handler's name that has brackets", async () => {
    const service = makeService(
      { "users/[name].ts": simple["src/main.ts"] },
      { main: { handler: "users/[name].handler" } },
    );
    expect((await answerFromZip(service)).answer).toBe(1);
  });

  test("is refused if it unzips to more than Lambda takes", async () => {
    const service = makeService({ ...simple, "big.bin": "" }, { package: { patterns: ["big.bin"] } });
    truncateSync(join(service.cwd, "big.bin"), 250 * 2 ** 20);
    await expect(packageWithPlugin(service, everything("big.bin"))).rejects.toThrow(
      "unzips to 251 MB, and Lambda takes 250 MB",
    );
  });

  test("is refused by deploy function if it is too large to upload", async () => {
    const service = makeService(
      { ...simple, "big.bin": randomBytes(50 * 2 ** 20) },
      { package: { patterns: ["big.bin"] } },
    );
    const packaging = packageWithPlugin(service, everything("big.bin"), ["deploy", "function"]);
    await expect(packaging).rejects.toThrow("deploy function can upload 50 MB");
  });

  test("is found after its service has moved", async () => {
    const service = makeService(simple);
    const { artifact } = (await packageWithPlugin(service)).service.functions.main.package;
    renameSync(service.cwd, `${service.cwd}-moved`);
    expect(existsSync(resolve(`${service.cwd}-moved`, artifact))).toBe(true);
  });
});

test.each([
  [{ handler: "/opt/nodejs/node_modules/tracer/handler.handler" }, []],
  [{ handler: "run.sh" }, []],
  [{ handler: "wrapper.handler", layers: ["arn"] }, [expect.stringContaining("in one of the function's layers")]],
])("the function %j is left alone", async (main, expected) => {
  const { service, warnings } = await packageWithPlugin(makeService({ "run.sh": "", "run.js": "" }, { main }));
  expect([service.functions.main, warnings]).toEqual([main, expected]);
});

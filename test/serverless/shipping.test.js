// What esbuild cannot see is shipped as it is installed, with no setting.
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import {
  answerFromZip,
  answerOf,
  binaryFor,
  callZip,
  packagesInZip,
  packageWithPlugin,
  pathsInZip,
  useServices,
} from "../support/service.js";

const makeService = useServices();

/** An installed package, whose index.js has this code. */
function installed(name, code, manifest = {}, more = {}) {
  const files = Object.entries({ "package.json": manifest, "index.js": code, ...more });
  return Object.fromEntries(files.map(([path, contents]) => [`node_modules/${name}/${path}`, contents]));
}
const listing = (names, kind = "dependencies") => ({ [kind]: Object.fromEntries(names.map((name) => [name, "1"])) });
const usingA = { "src/main.mjs": 'import a from "a"; export const handler = async () => a();' };
const giveOk = 'module.exports = () => "ok";';
const loader = "module.exports = (name) => require(name)();";
const binary = { "build/a.node": binaryFor("x64") };
const matching = (...paths) => [{ resolveFilePathsFromPatterns: async () => paths }];

/** Expects "ok" from the source and from the zip, with no warning, and gives the packages that were shipped. */
async function shippedFor(files, settings) {
  const service = makeService(files, settings);
  const main = Object.keys(files).find((path) => path.startsWith("src/main."));
  expect(await answerOf(join(service.cwd, main))).toBe("ok");
  expect(await answerFromZip(service)).toEqual({ warnings: [], answer: "ok" });
  return packagesInZip(service);
}

describe("a package is shipped with what it needs, if it", () => {
  const needingB = (code, more, manifest) => ({
    ...usingA,
    ...installed(
      "a",
      code,
      { ...listing(["b"]), ...manifest },
      { "lib/part.js": 'module.exports = require("b");', ...more },
    ),
    ...installed("b", giveOk),
  });
  test.each([
    ["has native code", 'module.exports = require("b");', binary],
    ["requires its binary", 'module.exports = require("b"); () => require("./build/a.node");', binary],
    ["loads its files by a pattern", 'const name = "part"; module.exports = require("./lib/" + [name]);'],
    ["loads a file from its folder", 'module.exports = require(require("path").join(__dirname, "lib", "part"));'],
    ["hands its own path to a loader", 'const load = (name) => require(name); module.exports = load("./lib/part");'],
    [
      "passes require on, as UMD does",
      '((make) => make(require))((load) => { module.exports = load("./lib/part"); });',
    ],
    ["loads its dependency by name", 'module.exports = ["b"].map((name) => require(name))[0];'],
    ["hides a load in eval", 'module.exports = eval("require")("b");'],
    ["hides even the word", 'module.exports = eval("quire".replace(/^/, "re"))("b");'],
    ["is not strict-mode code", 'with ({}) module.exports = require("b");'],
    [
      "makes a require of its own",
      'import { createRequire } from "node:module"; const require = createRequire(import.meta.url); export default require("b");',
      {},
      { type: "module" },
    ],
    [
      "starts a worker",
      `const { Worker } = require("worker_threads");
      module.exports = () => new Promise((done) => new Worker(__dirname + "/work.js", { execArgv: [] }).on("message", done));`,
      { "work.js": 'require("worker_threads").parentPort.postMessage(require("b")());' },
    ],
  ])("%s", async (_, code, more = {}, manifest = {}) => {
    expect(await shippedFor(needingB(code, more, manifest))).toEqual(["a", "b"]);
  });
});

describe("a package stays bundled, if it", () => {
  test.each([
    ["only has the words", `${giveOk} // require(name)\nexports.words = "__dirname and eval('require')";`],
    ["has a variable of that name", `${giveOk} exports.f = (__dirname, require) => require(__dirname);`],
    [
      "only tests for require",
      `${giveOk} exports.is = typeof require === "function" && typeof __dirname && require.main;`,
    ],
    ["loads other packages by name", `${giveOk} exports.load = (name) => require(name);`],
    [
      "requires what is not installed",
      `${giveOk} exports.spare = () => [require("absent"), require("./absent"), import("gone")];`,
    ],
  ])("%s", async (_, code) => {
    expect(await shippedFor({ ...usingA, ...installed("a", code) })).toEqual([]);
  });

  test("imports what is not installed, which throws only when that file runs", async () => {
    const a = installed(
      "a",
      'export default () => import("./spare.js").catch(({ message }) => message);',
      { type: "module" },
      {
        "spare.js": 'import { name } from "absent"; export default name;',
      },
    );
    expect((await answerFromZip(makeService({ ...usingA, ...a }))).answer).toContain("Cannot find module 'absent'");
  });

  test("is in the setting bundle, whatever the rules say", async () => {
    const a = installed("a", `${giveOk} exports.folder = __dirname; () => eval("require");`, {}, { "binding.gyp": "" });
    expect(await shippedFor({ ...usingA, ...a }, { interceptors: { bundle: ["a"] } })).toEqual([]);
  });
});

test("a package that only asks where it lies gets a copy, without its dependencies or its modules", async () => {
  const code = 'require("b"); module.exports = () => require("fs").readFileSync(__dirname + "/word.txt", "utf8");';
  const manifest = { ...listing(["b"]), exports: "./index.js" };
  const service = makeService({
    ...usingA,
    ...installed("a", code, manifest, { "word.txt": "ok", "page.js": "" }),
    ...installed("b", ""),
  });
  expect(await answerFromZip(service)).toEqual({ warnings: [], answer: "ok" });
  expect((await pathsInZip(service)).slice(0, -2)).toEqual(
    ["package.json", "page.js", "word.txt"].map((file) => `node_modules/a/${file}`),
  );
});

test("a generated folder ships, and so does what it imports", async () => {
  const generated = 'module.exports = () => eval("__dirname") && require("a/runtime");';
  const files = {
    ...usingA,
    ...installed("a", 'module.exports = require(".made/client");', {}, { "runtime.js": 'module.exports = "ok";' }),
    "node_modules/.made/client/index.js": generated,
  };
  expect(await shippedFor(files)).toEqual([".made", "a"]);
});

test("what a shipped package needs is not bundled too, so it loads once", async () => {
  const files = {
    "src/main.mjs":
      'import a from "a"; import b from "b"; export const handler = async () => (a === b ? "ok" : "twice");',
    ...installed("a", 'module.exports = require("b");', listing(["b"]), binary),
    ...installed("b", "module.exports = {};"),
  };
  expect(await shippedFor(files)).toEqual(["a", "b"]);
});

test("a shipped package goes without the tools that it imports for its own tests", async () => {
  const files = {
    ...usingA,
    "package.json": { ...listing(["a"]), ...listing(["tool"], "devDependencies") },
    ...installed("a", `${giveOk} exports.forTests = () => require("tool");`, {}, binary),
    ...installed("tool", "exports.folder = __dirname;", {}, { "binding.gyp": "" }),
  };
  expect(await shippedFor(files)).toEqual(["a"]);
});

test("a linked folder inside a shipped package ships, and a link back does not loop", async () => {
  const code = 'module.exports = () => require("fs").readFileSync(__dirname + "/assets/word.txt", "utf8");';
  const service = makeService({ ...usingA, "assets/word.txt": "ok", ...installed("a", code, {}, binary) });
  symlinkSync("../../assets", join(service.cwd, "node_modules/a/assets"));
  symlinkSync("..", join(service.cwd, "node_modules/a/up"));
  expect((await answerFromZip(service)).answer).toBe("ok");
});

describe("a package that another loads by name", () => {
  const calling = (argument) => ({
    "src/main.mjs": `import a from "a"; export const handler = async () => a(${argument});`,
  });
  const drivers = {
    ...installed("driver", giveOk),
    ...installed("unused", ""),
    "package.json": listing(["a", "driver", "unused"]),
  };
  const optionalPeer = { peerDependenciesMeta: { driver: { optional: true } } };

  test.each([
    ["is an optional peer", calling('"revird".split("").reverse().join("")'), loader, optionalPeer],
    ["is named by the service", calling('"driver"'), loader],
    ["is named by the loader", calling(""), 'module.exports = (name = "driver") => require(name)();'],
    [
      "is named in a JSON file",
      {
        "src/main.cjs": 'exports.handler = async () => require("a")(require("./config.json").unused);',
        "src/config.json": { unused: "driver" },
      },
      loader,
    ],
    [
      "is loaded by the service's own require",
      {
        "src/main.mjs":
          'import { createRequire } from "node:module"; export const handler = async () => createRequire(import.meta.url)("driver")();',
      },
      "",
    ],
  ])("ships if it %s", async (_, source, code, manifest = {}) => {
    expect(await shippedFor({ ...source, ...drivers, ...installed("a", code, manifest) })).toEqual(["driver"]);
  });

  test("does not ship for a word that the loader has for one of its peers", async () => {
    const code =
      'module.exports = (type) => { switch (type) { case "unused": return require(["dri", "ver"].join(""))(); } };';
    const main = 'import a from "a"; import "unused"; export const handler = async () => a("unused");';
    expect(await shippedFor({ "src/main.mjs": main, ...drivers, ...installed("a", code, optionalPeer) })).toEqual([
      "driver",
    ]);
  });

  test("does not ship if it is only for development, or if nothing loads by name", async () => {
    const forDevelopment = { "package.json": { ...listing(["a"]), ...listing(["driver"], "devDependencies") } };
    const spare = `${giveOk} exports.load = (name) => require(name);`;
    expect(
      await shippedFor({
        ...calling('"driver"'),
        ...drivers,
        ...forDevelopment,
        ...installed("a", spare, optionalPeer),
      }),
    ).toEqual([]);
    expect(await shippedFor({ ...calling('"driver"'), ...drivers, ...installed("a", giveOk, optionalPeer) })).toEqual(
      [],
    );
  });

  test.each(["--require driver", "-r driver/index.js --enable-source-maps", '--import="driver"'])(
    "ships for NODE_OPTIONS=%s",
    async (NODE_OPTIONS) => {
      const files = { ...usingA, ...drivers, ...installed("a", giveOk) };
      expect(await shippedFor(files, { provider: { environment: { NODE_OPTIONS } } })).toEqual(["driver"]);
    },
  );

  test("that NODE_OPTIONS loads is named if nothing can provide it", async () => {
    const environment = { NODE_OPTIONS: "--import agent/auto" };
    const warningsOf = async (main) =>
      (await packageWithPlugin(makeService({ ...usingA, ...installed("a", giveOk) }, { main }))).warnings;
    expect(await warningsOf({ environment })).toEqual([expect.stringContaining("npm install agent")]);
    expect(await warningsOf({ environment, layers: ["arn"] })).toEqual([]);
  });
});

describe("a package that is installed twice", () => {
  const twice = (otherVersion) => ({
    "src/main.cjs": 'exports.handler = async () => [require("a"), require("../common")];',
    "common/index.js": 'module.exports = require("a");',
    ...installed("a", 'module.exports = "1.0.0";', { version: "1.0.0" }, binary),
    "common/node_modules/a/package.json": { version: otherVersion },
    "common/node_modules/a/index.js": `module.exports = "${otherVersion}";`,
    "common/node_modules/a/a.node": binaryFor("x64"),
  });
  test.each([
    ["1.0.0", 1],
    ["2.0.0", 2],
  ])("with the other at %s gives each importer its version, from %i in the zip", async (version, count) => {
    const service = makeService(twice(version));
    expect((await answerFromZip(service)).answer).toEqual(["1.0.0", version]);
    expect(await packagesInZip(service)).toHaveLength(count);
  });
});

describe("a native package with no binary for Lambda", () => {
  const native = (code, more) => ({ ...usingA, ...installed("a", code, {}, { "binding.gyp": "", ...more }) });

  test.each([
    ["tries its binary", native(`try { module.exports = require("./a.node"); } catch { ${giveOk} }`)],
    [
      "tries a file that finds its binary",
      native(`try { module.exports = require("./find"); } catch { ${giveOk} }`, {
        "find.js": 'module.exports = require("bindings")("a");',
      }),
    ],
    [
      "is itself only tried",
      {
        ...usingA,
        ...installed("a", `try { require("b"); } catch {} ${giveOk}`),
        ...installed("b", 'require("./b.node");', {}, { "binding.gyp": "" }),
      },
    ],
  ])("gets a warning if it %s", async (_, files) => {
    expect(await answerFromZip(makeService(files))).toEqual({
      warnings: [expect.stringContaining("may fall back on JavaScript")],
      answer: "ok",
    });
  });

  test("another system's binary is left out, though its package names it in a string", async () => {
    const holders = ["a-linux-x64", "a-linux-arm64"];
    const holding = (cpu) => installed(`a-linux-${cpu}`, giveOk, { cpu: [cpu] }, { "a.node": binaryFor(cpu) });
    const code = `module.exports = require(${JSON.stringify(holders)}.find((name) => name.endsWith(process.arch)));`;
    const files = { ...usingA, ...installed("a", code, listing(holders, "optionalDependencies")) };
    const service = makeService(
      { ...files, ...holding("x64"), ...holding("arm64") },
      { provider: { architecture: "arm64" } },
    );
    await packageWithPlugin(service);
    expect((await packagesInZip(service)).sort()).toEqual(["a", "a-linux-arm64"]);
  });

  test.each([
    ["throws the failure on", 'try { require("./a.node"); } catch (error) { throw error; }'],
    [
      "throws afterwards",
      'let found; try { found = require("./a.node"); } catch {} if (!found) throw new Error("none");',
    ],
    [
      "tries only something else",
      'try { require("colours"); } catch {} module.exports = () => require("bindings")("a");',
    ],
  ])("is refused if it %s, and each way past works", async (_, code) => {
    await expect(packageWithPlugin(makeService(native(code)))).rejects.toThrow(
      /a is installed with no binary.*external: \[a\].*bundle: \[a\]/,
    );
    for (const interceptors of [{ bundle: ["a"] }, { esbuild: { external: ["a"] } }]) {
      const service = makeService(native(code), { interceptors });
      await packageWithPlugin(service);
      expect(await packagesInZip(service)).toEqual([]);
    }
  });
});

describe("a shipped ES module that CommonJS requires", () => {
  const files = {
    "src/main.cjs": 'exports.handler = async () => require("a").word;',
    ...installed("a", 'export const word = "ok";', { type: "module" }, binary),
  };
  test("is imported, since Lambda turns that require off", async () => {
    const service = makeService(files);
    expect(await answerFromZip(service)).toEqual({ warnings: [], answer: "ok" });
    expect(await pathsInZip(service)).toContain("src/main.mjs");
  });

  test("gets a warning if the bundle has to be CommonJS", async () => {
    const { warnings } = await packageWithPlugin(makeService(files, { interceptors: { esbuild: { format: "cjs" } } }));
    expect(warnings).toEqual([expect.stringContaining("--experimental-require-module")]);
  });
});

describe("a file that the service names", () => {
  const reading = (path) => ({
    "src/main.mjs": `import { readFileSync } from "node:fs"; import { join } from "node:path";
      export const handler = async () => readFileSync(${path}, "utf8");`,
    "data/key.pem": "ok",
  });
  test.each([
    '"data/key.pem"',
    '"./data/key.pem"',
    'join(import.meta.dirname, "..", "data", "key.pem")',
    'import.meta.dirname + "/../data/key.pem"',
    'new URL("../data/key.pem", import.meta.url)',
  ])("by %s is not shipped, and gets a warning", async (path) => {
    const service = makeService(reading(path));
    expect((await packageWithPlugin(service)).warnings).toEqual([
      expect.stringContaining('Add "data/key.pem" to package.patterns'),
    ]);
    expect(await pathsInZip(service)).not.toContain("data/key.pem");
  });

  test.each(["data/key.pem", "!data/key.pem"])("gets none with the pattern %s", async (pattern) => {
    const service = makeService(reading('"data/key.pem"'), { package: { patterns: [pattern] } });
    expect((await packageWithPlugin(service, matching("data/key.pem"))).warnings).toEqual([]);
  });

  test("has the packages that it imports shipped, if it is a script in the zip", async () => {
    const files = {
      "src/main.mjs": `import { Worker } from "node:worker_threads";
        export const handler = () => new Promise((done) => new Worker(new URL("work.cjs", import.meta.url), { execArgv: [] }).on("message", done));`,
      "src/work.cjs": 'require("worker_threads").parentPort.postMessage(require("a")());',
      ...installed("a", giveOk),
    };
    const service = makeService(files, { package: { patterns: ["src/work.cjs"] } });
    expect(await answerFromZip(service, {}, matching("src/work.cjs"))).toEqual({ warnings: [], answer: "ok" });
  });
});

test.each([
  ["{b,{c,d}}.txt", ["a/x/y.md", "a/z.md", "e1.txt"]],
  ["+(b|c).txt", ["a/x/y.md", "a/z.md", "d.txt", "e1.txt"]],
  ["e{1..3}.txt", ["a/x/y.md", "a/z.md", "b.txt", "d.txt"]],
  ["a/**.md", ["a/x/y.md", "b.txt", "d.txt", "e1.txt"]],
])("the pattern %s means what it does to Serverless", async (glob, kept) => {
  const more = Object.fromEntries(["a/x/y.md", "a/z.md", "b.txt", "d.txt", "e1.txt"].map((path) => [path, ""]));
  const settings = { interceptors: { external: ["a"] }, package: { patterns: [`!node_modules/a/${glob}`] } };
  const service = makeService({ ...usingA, ...installed("a", giveOk, {}, more) }, settings);
  await packageWithPlugin(service);
  expect((await pathsInZip(service)).filter((path) => /\.(md|txt)$/.test(path))).toEqual(
    kept.map((path) => `node_modules/a/${path}`),
  );
});

test("package says in one line what it has shipped, with the reasons apart, and shows its progress", async () => {
  const files = { ...usingA, ...installed("a", giveOk, listing(["b"]), binary), ...installed("b", "") };
  const { notices, details, progress } = await packageWithPlugin(
    makeService(files, { functions: { again: { handler: "src/main.handler" } } }),
  );
  expect(notices).toEqual([expect.stringContaining("a, and 1 more that it needs")]);
  expect(details).toEqual(["a is shipped because it has native code", "Those need b"]);
  expect(progress.slice(-2)).toEqual(["Zipping functions (2 of 2)", "removed"]);
});

describe("functions that are built together", () => {
  async function answersOf(files, handlers) {
    const functions = Object.fromEntries(Object.entries(handlers).map(([name, handler]) => [name, { handler }]));
    const service = makeService(files, { functions });
    const { service: packaged } = await packageWithPlugin(service);
    const answers = {};
    for (const name of Object.keys(handlers))
      answers[name] = await callZip(service, name, packaged.functions[name].handler);
    return { service, answers };
  }

  test("each load their files in their own order", async () => {
    const step = (name) => ({ [`src/${name}.mjs`]: `(globalThis.order ??= []).push("${name}");` });
    const importing = (...names) =>
      `${names.map((name) => `import "./${name}.mjs";`).join("")} export const handler = () => order;`;
    const files = {
      ...step("x"),
      ...step("y"),
      ...step("z"),
      "src/main.mjs": importing("z", "x", "y"),
      "src/other.mjs": importing("y", "x"),
    };
    const { answers } = await answersOf(files, { main: "src/main.handler", other: "src/other.handler" });
    expect(answers).toEqual({ main: ["z", "x", "y"], other: ["y", "x"] });
  });

  test("have a package bundled in one and shipped in the other, and none of each other's code", async () => {
    const files = {
      "src/main.mjs": 'import b from "b"; export const handler = () => b(); export const spare = () => "a secret";',
      "src/other.mjs": 'import "a"; export { handler } from "./main.mjs";',
      ...installed("a", "globalThis.hasLoaded = true;", listing(["b"]), binary),
      ...installed("b", giveOk),
    };
    const { service, answers } = await answersOf(files, {
      main: "src/main.handler",
      other: "src/other.handler",
      spare: "src/main.spare",
    });
    expect(answers).toEqual({ main: "ok", other: "ok", spare: "a secret" });
    expect(await packagesInZip(service, "main")).toEqual([]);
    expect(await packagesInZip(service, "other")).toEqual(["a", "b"]);
    expect(await callZip(service, "main", "src/main.spare")).toHaveProperty("thrown");
  });

  test("get only those chunks of the SDK that they may import", async () => {
    const sdk = (name, code) =>
      installed(
        `@aws-sdk/${name}`,
        "",
        { main: "dist-cjs/index.js" },
        { "dist-cjs/index.js": "", "dist-es/index.js": code },
      );
    const files = {
      "src/main.mjs": 'export { handler } from "@aws-sdk/client";',
      "src/other.mjs": 'export const handler = () => "plain";',
      ...sdk("client", 'export const handler = async () => (await import("@aws-sdk/provider")).word;'),
      ...sdk("provider", 'export const word = "late";'),
    };
    const { service, answers } = await answersOf(files, { main: "src/main.handler", other: "src/other.handler" });
    expect(answers).toEqual({ main: "late", other: "plain" });
    expect(await pathsInZip(service)).toContainEqual(expect.stringMatching(/^src\/provider-/));
    expect(await pathsInZip(service, "other")).toEqual(["src/other.mjs", "src/other.mjs.map"]);
  });

  test("name the one that cannot be bundled", async () => {
    const files = {
      "src/main.mjs": "export const handler = () => 1;",
      "src/other.mjs": 'export { handler } from "absent";',
    };
    await expect(answersOf(files, { other: "src/other.handler" })).rejects.toThrow("Function other cannot be bundled");
  });
});

describe("a handler", () => {
  const inDefault = { "src/main.mjs": 'export default { handler: async () => "ok" };' };
  test("may be a member of the default export where the runtime finds that", async () => {
    expect((await answerFromZip(makeService(inDefault))).answer).toBe("ok");
    await expect(packageWithPlugin(makeService(inDefault, { main: { runtime: "nodejs22.x" } }))).rejects.toThrow(
      "does not export handler",
    );
  });

  test("may be a static method, which gets an export of its own for Node 24", async () => {
    const files = { "src/main.mjs": 'export class Api { static async run() { return "ok"; } }' };
    expect((await answerFromZip(makeService(files, { main: { handler: "src/main.Api.run" } }))).answer).toBe("ok");
  });

  test("in JavaScript with an old runtime of its own is left to Serverless", async () => {
    const main = { handler: "src/main.handler", runtime: "nodejs18.x" };
    const { service, warnings } = await packageWithPlugin(makeService(inDefault, { main }));
    expect([service.functions.main, warnings]).toEqual([
      main,
      [expect.stringContaining("Serverless packages it as it is")],
    ]);
  });
});

test("of a native package's binaries for several systems, only the function's own is shipped", async () => {
  const systems = ["x64", "arm64"];
  const names = systems.map((cpu) => `a-linux-${cpu}`);
  const code = `module.exports = () => (globalThis.isNeeded ? [require("${names[0]}"), require("${names[1]}")] : "ok");`;
  const files = { ...usingA, ...installed("a", code, listing(names, "optionalDependencies")) };
  for (const cpu of systems) {
    Object.assign(files, installed(`a-linux-${cpu}`, "exports.a = 1;", { cpu: [cpu] }, { "a.node": binaryFor(cpu) }));
  }
  expect(await shippedFor(files, { provider: { architecture: "arm64" } })).toEqual(["a-linux-arm64", "a"]);
});

describe("a require of this library works", () => {
  const wrapping = 'require("lambda-interceptors").withInterceptors(() => "ok", [])';

  test("in a package that is shipped", async () => {
    const needing = installed("a", `module.exports = ${wrapping};`, listing(["lambda-interceptors"]));
    expect(await shippedFor({ ...usingA, ...needing }, { interceptors: { external: ["a"] } })).toContain("a");
  });

  test("when the library itself is shipped", async () => {
    const files = { "src/main.js": `exports.handler = ${wrapping};` };
    const settings = { interceptors: { external: ["lambda-interceptors"] } };
    expect(await shippedFor(files, settings)).toEqual(["lambda-interceptors"]);
  });

  test("when the library imports a package that is shipped, which is then not bundled too", async () => {
    const files = {
      "src/main.js": `const { tracing } = require("lambda-interceptors/observability/otel");
        exports.handler = async () => tracing && require("@opentelemetry/api") && (globalThis.loads === 1 ? "ok" : "twice");`,
      "../node_modules/@opentelemetry/api/package.json": {},
      "../node_modules/@opentelemetry/api/index.js":
        "globalThis.loads = (globalThis.loads ?? 0) + 1; exports.createContextKey = Symbol.for;",
    };
    const settings = { interceptors: { external: ["@opentelemetry/api"] } };
    expect(await shippedFor(files, settings)).toEqual(["@opentelemetry/api"]);
  });
});

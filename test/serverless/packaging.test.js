import { existsSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { listen } from "../../scripts/local/loopback.js";
import { output, scratchFolder } from "../support/process.js";
import {
  answerFromZip,
  answerOf,
  binaryFor,
  packageWithPlugin,
  pathsInZip,
  runCli,
  useServices,
  writeFiles,
} from "../support/service.js";
import { unpack } from "../support/shop.js";

const makeService = useServices();
const unpacked = scratchFolder();
const simple = { "src/main.ts": "export const handler = async () => 1;" };

const answerIn = async (service) => (await answerFromZip(service)).answer;

test("a zip has the bundle and its source map, and is the same each time", async () => {
  const service = makeService(simple);
  const zipOf = () => packageWithPlugin(service).then(() => readFileSync(join(service.cwd, ".serverless/main.zip")));
  expect(await zipOf()).toEqual(await zipOf());
  expect(await pathsInZip(service)).toEqual(["src/main.mjs", "src/main.mjs.map"]);
});

test("functions that are packaged together each get the ES build of their own copy of the SDK", async () => {
  const sdkIn = (folder, version) => ({
    [`${folder}/node_modules/@aws-sdk/sample/package.json`]: { main: "dist-cjs/index.js" },
    [`${folder}/node_modules/@aws-sdk/sample/dist-cjs/index.js`]: `exports.build = "cjs ${version}";`,
    [`${folder}/node_modules/@aws-sdk/sample/dist-es/index.js`]: `export const build = "es ${version}";`,
  });
  const source = 'import { build } from "@aws-sdk/sample"; export const handler = async () => build;';
  const sources = { "src/main.ts": source, "src/twin.ts": source, "legacy/old.ts": source };
  const functions = { twin: { handler: "src/twin.handler" }, old: { handler: "legacy/old.handler" } };
  const service = makeService({ ...sources, ...sdkIn(".", 2), ...sdkIn("legacy", 1) }, { functions });
  await packageWithPlugin(service);

  const answers = [];
  for (const [name, folder] of [
    ["main", "src"],
    ["twin", "src"],
    ["old", "legacy"],
  ]) {
    const into = join(unpacked, `sdk-${name}`);
    await output("unzip", ["-q", join(service.cwd, `.serverless/${name}.zip`), "-d", into]);
    answers.push(await answerOf(join(into, folder, `${name}.mjs`)));
  }
  expect(answers).toEqual(["es 2", "es 2", "es 1"]);
});

test("classes and functions keep their names, even if two files use the same", async () => {
  const service = makeService({
    "src/other.ts": "export class OutOfStock extends Error {}",
    "src/main.ts": `import { withInterceptors } from "lambda-interceptors";
      import { OutOfStock as Other } from "./other";
      class OutOfStock extends Error {}
      class LoginInterceptor { preHandle({ respond }) { return respond(0); } }
      function placeOrder() { return new OutOfStock(); }
      export const handler = withInterceptors(() => 1, [
        { beforeSend: ({ stoppedBy }) => [stoppedBy, OutOfStock.name, Other.name, placeOrder().stack] },
        new LoginInterceptor(),
      ]);`,
  });
  expect(await answerIn(service)).toEqual([
    "LoginInterceptor",
    "OutOfStock",
    "OutOfStock",
    expect.stringContaining("at placeOrder"),
  ]);
});

test("CommonJS finds require and __dirname, beside code that declares its own", async () => {
  const service = makeService({
    "node_modules/old/index.js":
      'module.exports = [typeof require(["node", "path"].join(":")).join, typeof __dirname];',
    "src/main.ts": `import { createRequire } from "node:module"; import old from "old";
      const require = createRequire(import.meta.url);
      export const handler = () => [...old, typeof require];`,
  });
  expect(await answerIn(service)).toEqual(["function", "string", "function"]);
});

test("esbuild's options are laid over ours", async () => {
  const esbuild = { define: { STAGE: '"test"' }, sourcemap: false, format: "cjs", external: ["in-a-layer"] };
  const source = 'export const handler = () => STAGE || require("in-a-layer");';
  const service = makeService({ "src/main.ts": source }, { interceptors: { esbuild } });
  expect(await answerIn(service)).toBe("test");
  expect(await pathsInZip(service)).toEqual(["src/main.cjs"]);
});

test.each([
  ["./src/main.handler", "src/main.ts", "src/main.handler"],
  ["main.default", "main.mjs", "main.default"],
  ["src/orders.controller.handler", "src/orders.controller.ts", "src/orders-controller.handler"],
  ["src/app.api.handler", "src/app.ts", "src/app.api.handler"],
  ["../outside/main.handler", "../outside/main.ts", "outside/main.handler"],
])("the handler %s in %s is deployed as %s", async (handler, file, deployed) => {
  const source = "export const handler = () => 1, api = { handler }; export default handler;";
  const service = makeService({ [file]: source }, { main: { handler } });
  expect((await packageWithPlugin(service)).service.functions.main.handler).toBe(deployed);
  expect(await pathsInZip(service)).toContain(`${deployed.split(".")[0]}.mjs`);
});

test("it turns off the bundler of a Serverless that has one", async () => {
  class Esbuild {
    static WillEsBuildRun() {}
    hooks = {};
  }
  expect((await packageWithPlugin(makeService(simple), [new Esbuild()])).service.build).toEqual({ esbuild: false });
  expect((await packageWithPlugin(makeService(simple), [new Esbuild()], ["dev"])).service.build).toBeUndefined();
});

describe("a mistake gets its cure, and nothing is zipped:", () => {
  const usingNative = { "src/main.ts": 'import fast from "fast"; export const handler = () => fast;' };
  const native = (files, manifest = {}) => ({
    ...usingNative,
    "node_modules/fast/package.json": manifest,
    "node_modules/fast/index.js": "module.exports = 1;",
    ...files,
  });
  const external = { interceptors: { external: ["fast"] } };

  test.each([
    ["a wrong path", simple, { main: { handler: "source/main.handler" } }, "there is no source/main.ts or .js"],
    ["a handler with no export", simple, { main: { handler: "src/main" } }, "it names no export"],
    ["a missing export", simple, { main: { handler: "src/main.main" } }, "src/main.ts does not export main"],
    [
      "a missing export of CommonJS",
      { "src/main.js": "exports.other = () => 1;" },
      {},
      "src/main.js does not export handler",
    ],
    ["a syntax error", { "src/main.ts": "export const handler = (;" }, {}, "src/main.ts:1:24"],
    ["a missing package", usingNative, {}, 'Could not resolve "fast"'],
    ["a missing external package", usingNative, external, "run npm install fast"],
    ["a missing package, with both cures", usingNative, {}, /npm install fast.*esbuild: \{ external: \[fast\] \}/],
    [
      "a layer's file",
      { "src/main.ts": 'export { handler } from "/opt/nodejs/util";' },
      {},
      'If a layer provides it, add it to custom.interceptors.esbuild.external, as in custom: { interceptors: { esbuild: { external: ["/opt/nodejs/util"] } } }',
    ],
    [
      "a package that has to be bundled, and is not strict-mode code",
      { ...usingNative, "node_modules/fast/index.js": "exports.a = function (spare) { delete spare; };" },
      { interceptors: { bundle: ["fast"] } },
      "Take fast out of custom.interceptors.bundle",
    ],
    [
      "a package in two lists",
      simple,
      { interceptors: { bundle: ["a"], external: ["a"] } },
      "in both bundle and external",
    ],
    ["an old runtime of its own", simple, { main: { runtime: "nodejs18.x" } }, "set its own runtime to nodejs24.x"],
    ["a missing file of plugins", simple, { interceptors: { esbuild: { plugins: "a.js" } } }, "there is no such file"],
    ["plugins by their names", simple, { interceptors: { esbuild: { plugins: ["a"] } } }, "must be the path of a file"],
    ["an old runtime", simple, { provider: { runtime: "nodejs18.x" } }, "set provider.runtime to nodejs24.x"],
    [
      "an unknown setting",
      simple,
      { interceptors: { externals: [] } },
      "unknown option externals; use external, preload",
    ],
    ["a setting of the wrong type", simple, { interceptors: { external: "fast" } }, "external must be a list"],
    ["a misspelt section", simple, { custom: { interceptor: {} } }, "rename it custom.interceptors"],
    [
      "an unknown option of esbuild's",
      simple,
      { interceptors: { esbuild: { minfy: true } } },
      'Invalid option in build() call: "minfy"',
    ],
    [
      "an option that is the plugin's",
      simple,
      { interceptors: { esbuild: { outdir: "a" } } },
      "outdir is set by the plugin",
    ],
    [
      "preload in CommonJS",
      simple,
      { interceptors: { preload: true, esbuild: { format: "cjs" } } },
      "needs an ES module",
    ],
    [
      "a binary for another processor",
      native({ "node_modules/fast/a.node": binaryFor("arm64") }),
      external,
      "Install it on Linux for x64",
    ],
    ["a binary for another system", native({ "node_modules/fast/a.node": "MZ" }), external, "no binary for that"],
    [
      "a native module that was never built",
      native({ "node_modules/fast/binding.gyp": "{}" }),
      external,
      "install script allowed",
    ],
    [
      "a binary package for another processor",
      native(
        { "node_modules/fast-linux-x64/package.json": { os: ["linux"], cpu: ["x64"] } },
        { optionalDependencies: { "fast-linux-x64": "1", "fast-linux-arm64": "1" } },
      ),
      { ...external, provider: { architecture: "arm64" } },
      "npm install --os=linux --cpu=arm64 --libc=glibc fast",
    ],
  ])("%s", async (_, files, settings, cure) => {
    const service = makeService(files, settings);
    await expect(packageWithPlugin(service)).rejects.toThrow(cure);
    expect(existsSync(join(service.cwd, ".serverless"))).toBe(false);
  });
});

describe("an external package", () => {
  const packageFiles = (folder, manifest, code) => ({
    [`${folder}/package.json`]: manifest,
    [`${folder}/index.js`]: code,
  });
  const importing = { "src/main.ts": 'import a from "a"; export const handler = () => a;' };
  const external = { interceptors: { external: ["a"] } };

  test("goes only into the zips of the functions that use it, with what it needs and nothing else", async () => {
    const manifest = {
      dependencies: { b: "1" },
      devDependencies: { c: "1" },
      optionalDependencies: { absent: "1", mac: "1" },
    };
    const files = {
      ...importing,
      "src/other.ts": simple["src/main.ts"],
      ...packageFiles("node_modules/a", manifest, 'module.exports = require("b");'),
      ...packageFiles("node_modules/b", { dependencies: { a: "1" } }, 'module.exports = "from b";'),
      ...packageFiles("node_modules/c", {}, ""),
      ...packageFiles("node_modules/mac", { os: ["darwin"] }, ""),
    };
    const service = makeService(files, { ...external, functions: { other: { handler: "src/other.handler" } } });
    expect(await answerIn(service)).toBe("from b");
    expect((await pathsInZip(service)).filter((path) => path.endsWith("index.js"))).toEqual([
      "node_modules/a/index.js",
      "node_modules/b/index.js",
    ]);
    expect(await pathsInZip(service, "other")).toEqual(["src/other.mjs", "src/other.mjs.map"]);
  });

  test("keeps two versions of a dependency apart, under a layout of links", async () => {
    const store = "node_modules/.store";
    const service = makeService(
      {
        ...importing,
        ...packageFiles(
          `${store}/a/node_modules/a`,
          { dependencies: { b: "1", c: "1" } },
          'module.exports = [require("b"), require("c")];',
        ),
        ...packageFiles(`${store}/b/node_modules/b`, { dependencies: { c: "2" } }, 'module.exports = require("c");'),
        ...packageFiles(`${store}/a/node_modules/c`, {}, "module.exports = 1;"),
        ...packageFiles(`${store}/b/node_modules/c`, {}, "module.exports = 2;"),
      },
      external,
    );
    symlinkSync(join(service.cwd, store, "a/node_modules/a"), join(service.cwd, "node_modules/a"));
    symlinkSync(join(service.cwd, store, "b/node_modules/b"), join(service.cwd, store, "a/node_modules/b"));
    expect(await answerIn(service)).toEqual([2, 1]);
  });

  test("is also shipped if the code only names it, and may be listed with a *", async () => {
    const files = {
      "src/main.ts": 'import one from "@ours/one/index.js"; export const handler = () => [one, { target: "a" }];',
      ...packageFiles("node_modules/@ours/one", {}, "module.exports = 1;"),
      ...packageFiles("node_modules/a", {}, ""),
    };
    const service = makeService(files, { interceptors: { external: ["a", "@ours/*"] } });
    await packageWithPlugin(service);
    expect(await pathsInZip(service)).toEqual(
      expect.arrayContaining(["node_modules/a/index.js", "node_modules/@ours/one/index.js"]),
    );
  });

  test("keeps its programs executable", async () => {
    const service = makeService({ ...importing, ...packageFiles("node_modules/a", {}, "") }, external);
    symlinkSync("/bin/sh", join(service.cwd, "node_modules/a/program"));
    await packageWithPlugin(service);
    const folder = await unpack(service.cwd, "main", unpacked);
    expect(statSync(join(folder, "node_modules/a/program")).mode & 0o777).toBe(0o755);
  });
});

describe("with the CLI", () => {
  test("other runtimes, images and ready artifacts are left alone, and package.patterns adds files", async () => {
    const functions = {
      python: { runtime: "python3.13", handler: "job.run" },
      ready: { handler: "absent.handler", package: { artifact: "ready.zip" } },
    };
    const files = { ...simple, "job.py": "", "ready.zip": "zip", "templates/mail.txt": "Hello" };
    const service = makeService(files, {
      functions,
      main: { package: { patterns: ["templates/**"] } },
      package: { patterns: ["!node_modules/**"], excludeDevDependencies: false },
    });
    expect(await runCli(service, ["package"])).toMatchObject({ code: 0 });
    expect(await pathsInZip(service)).toEqual(["src/main.mjs", "src/main.mjs.map", "templates/mail.txt"]);
    expect(await pathsInZip(service, "sample")).toContain("job.py");

    const image = makeService(simple, { functions: { image: { image: "app" } } });
    expect((await packageWithPlugin(image)).service.functions.image).toEqual({ image: "app" });
  });

  test("deploy function uploads the latest source", async () => {
    const uploads = [];
    const ready = { Handler: "src/main.handler", PackageType: "Zip", State: "Active", LastUpdateStatus: "Successful" };
    const lambda = await listen(
      createServer(async (request, response) => {
        if (request.url.endsWith("/code")) uploads.push(Buffer.from((await json(request)).ZipFile, "base64"));
        response.end(JSON.stringify({ Configuration: ready, ...ready }));
      }),
    );
    const service = makeService({ "src/main.ts": 'export const handler = () => "the latest";' });
    const ended = await runCli(service, ["deploy", "function", "-f", "main"], {
      env: { AWS_ENDPOINT_URL: lambda.url },
    });
    await lambda.stop();
    expect(ended).toMatchObject({ code: 0 });
    writeFiles(service.cwd, { ".serverless/main.zip": uploads[0] });
    expect(readFileSync(join(await unpack(service.cwd, "main", unpacked), "src/main.mjs"), "utf8")).toContain(
      "the latest",
    );
  });
});

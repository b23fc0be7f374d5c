import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { compile, compilers, docSamples, needsE2ePackages } from "../support/compile.js";
import { output, root, run, scratchFolder } from "../support/process.js";

const scratch = scratchFolder();
const repository = join(scratch, "repository");
const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const entries = Object.keys(manifest.exports)
  .filter((entry) => entry !== "./package.json")
  .map((entry) => join(manifest.name, entry));
let tarball;

const use = `withInterceptors((event, context, { state }) => state.sum, [
  { preHandle: ({ event, provide }) => provide({ sum: event.a + event.b }) },
])`;

async function installed(name, ...specs) {
  const cwd = join(scratch, name);
  mkdirSync(cwd);
  writeFileSync(join(cwd, "package.json"), "{}");
  await output("npm", ["install", "--prefer-offline", ...specs], { cwd });
  return cwd;
}

async function expectItToRun(cwd) {
  const call = `invoke(${use}, { a: 1, b: 2 }).then((sum) => console.log(String(sum)))`;
  const esm = `import { withInterceptors } from "lambda-interceptors";
    import { invoke } from "lambda-interceptors/testing"; ${call}`;
  const cjs = `const { withInterceptors } = require("lambda-interceptors");
    const { invoke } = require("lambda-interceptors/testing"); ${call}`;
  expect(await output(process.execPath, ["--input-type=module", "-e", esm], { cwd })).toBe("3\n");
  expect(await output(process.execPath, ["--no-experimental-require-module", "-e", cjs], { cwd })).toBe("3\n");
}

beforeAll(async () => {
  const files = await output("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
  for (const file of files.split("\0").filter((name) => name && existsSync(join(root, name)))) {
    cpSync(join(root, file), join(repository, file));
  }
  const git = (...parameters) => output("git", parameters, { cwd: repository });
  await git("init");
  await git("add", ".");
  await git("-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "-m", "Snapshot");
  await output("npm", ["pack", "--pack-destination", scratch]);
  tarball = join(scratch, `${manifest.name}-${manifest.version}.tgz`);
});

test("publint and attw find nothing", async () => {
  expect(await output("npx", ["publint", "--strict", tarball])).toContain("All good");
  expect(await output("npx", ["attw", tarball])).toContain("No problems found");
});

test("installed from a tarball with no optional peer, it runs through import and require", async () => {
  await expectItToRun(await installed("from-tarball", tarball));
});

test("installed from a git URL, it builds itself and runs", async () => {
  await expectItToRun(await installed("from-git", `git+file://${repository}`));
});

describe("with the optional peers", () => {
  let cwd;
  beforeAll(async () => {
    const peers = Object.keys(manifest.peerDependencies).map((name) => `${name}@${manifest.devDependencies[name]}`);
    const others = ["@types/node", "zod", "pino", "aws-jwt-verify"].map(
      (name) => `${name}@${manifest.devDependencies[name]}`,
    );
    cwd = await installed("with-peers", tarball, ...peers, ...others);
  });

  test.each(compilers)(
    "the docs' samples compile on %s, with declarations, as ES modules and as CommonJS",
    async (compiler) => {
      const samples = docSamples().filter((sample) => !needsE2ePackages(sample));
      samples.push(["exported.ts", readFileSync(join(root, "test/types/exported.ts"), "utf8")]);
      const inFormat = (extension) => samples.map(([name, code]) => [name.replace(/ts$/, extension), code]);
      const files = [...inFormat("mts"), ...inFormat("cts")];
      expect(await compile(compiler, join(cwd, "samples"), files, { declaration: true })).toMatchObject({
        code: 0,
        stdout: "",
      });
    },
  );

  test("an unconfigured Jest loads every entry point", async () => {
    writeFileSync(
      join(cwd, "handler.test.js"),
      `const { withInterceptors } = require("lambda-interceptors");
    test("runs", async () => expect(await ${use}({ a: 1, b: 2 })).toBe(3));
    test.each(${JSON.stringify(entries)})("%s", (entry) => expect(Object.keys(require(entry))).not.toEqual([]));`,
    );
    const { stderr } = await run(process.execPath, [join(root, "node_modules/jest/bin/jest.js")], { cwd });
    expect(stderr).toContain(`${entries.length + 1} passed, ${entries.length + 1} total`);
  });
});

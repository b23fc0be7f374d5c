// Follows docs/getting-started.md in an empty folder.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { transformSync } from "esbuild";
import { freePort } from "../../scripts/local/loopback.js";
import { offlineEnvironment } from "../../scripts/local/serverless-cli.js";
import { inFreshProcess, output, root, run, scratchFolder } from "../support/process.js";
import { sampleWith } from "../support/samples.js";
import { pathsInZip, writeFiles } from "../support/service.js";
import { expectShownIn } from "../support/shown-output.js";

const cwd = scratchFolder();
const env = {
  ...offlineEnvironment,
  NO_COLOR: "1",
  FORCE_COLOR: "0",
  no_proxy: `127.0.0.1,${process.env.no_proxy ?? ""}`,
  npm_config_prefer_offline: "true",
};

/** A block with a title is a file, one of `sh` is run, and one of `text` is what that prints. */
function toCommand({ language, title, code }) {
  if (title) return `mkdir -p "$(dirname ${title})"\ncat > ${title} <<'END_OF_FILE'\n${code}END_OF_FILE`;
  return language === "sh" ? code : "";
}

const read = (page) => readFileSync(join(root, "docs", page), "utf8");
const blocksOf = (page) =>
  Array.from(
    page.matchAll(/^```(?<language>\w+)(?: title="(?<title>.*?)")?\n(?<code>.*?)^```/gms),
    ({ groups }) => groups,
  );

/** What a bundle answers to the page's first request, and whether it has loaded fetch by then. */
function answerOf(file) {
  const event = { rawPath: "/hello/Ada", requestContext: { http: { method: "GET" } } };
  const source = `const loaded = await import(${JSON.stringify(file)});
    const { body } = await (loaded.handler ?? loaded.default.handler)(${JSON.stringify(event)}, {});
    console.log(JSON.stringify({ body, hasLoadedFetch: process.moduleLoadList.some((name) => /undici/.test(name)) }));`;
  return inFreshProcess(source, { cwd });
}
const theAnswer = { body: "Hello, Ada", hasLoadedFetch: false };

test("the first answer takes two files and at most five commands", () => {
  const [start] = read("getting-started.md").split("```text");
  const blocks = blocksOf(start);
  expect(blocks.flatMap(({ title }) => title ?? [])).toEqual(["src/api.ts", "serverless.yml"]);
  const commands = blocks.filter(({ language }) => language === "sh").flatMap(({ code }) => code.trim().split("\n"));
  expect(commands.length).toBeLessThanOrEqual(5);
});

test("the page's files and commands work as they stand", async () => {
  const page = read("getting-started.md")
    .replaceAll("3000", await freePort())
    .replaceAll("3002", await freePort());
  const blocks = blocksOf(page);
  await output("npm", ["pack", "--pack-destination", cwd]);

  // With job control, the server and all that npx has started for it can be stopped together.
  const script = ["exec 2>&1", "set -m", "trap 'kill -9 %1 2>/dev/null || true' EXIT", ...blocks.map(toCommand)].join(
    "\n",
  );
  const printed = await output("bash", ["-e", "-c", script], { cwd, env });
  const promised = blocks.filter(({ language }) => language === "text").map(({ code }) => code.trim());
  expect(promised).toHaveLength(4);
  for (const text of promised) expectShownIn(printed, text.replace(/$/gm, "…"));
  expect(printed).toContain("2 passed, 2 total");
  expect(await pathsInZip({ cwd }, "api")).toEqual(["src/api.mjs", "src/api.mjs.map"]);
});

test("its Jest transform hoists jest.mock", async () => {
  const code = `import { handler } from "./api";
    jest.mock("./api", () => ({ handler: "mocked" }));
    test("is mocked", () => expect(handler).toBe("mocked"));`;
  writeFiles(cwd, { "src/mocking.test.ts": code });
  expect((await run("npx", ["jest", "mocking"], { cwd, env })).stderr).toContain("1 passed, 1 total");
});

test("its test runs in an unconfigured Vitest", async () => {
  const code = readFileSync(join(cwd, "src/api.test.ts"), "utf8").replace("@jest/globals", "vitest");
  writeFiles(cwd, { "src/vitest.test.ts": code });
  await output("npm", ["install", "-D", "vitest"], { cwd, env });
  expect(await output("npx", ["vitest", "run", "src/vitest"], { cwd, env })).toContain("2 passed");
});

describe("that function, built as the manual says", () => {
  test("by a script, also from an entry file that preloads", async () => {
    const [, script] = sampleWith("await build(bundleOptions");
    const entry = blocksOf(read("parameters.md")).find(({ title }) => title === "src/entry.ts");
    writeFiles(cwd, {
      "build.mjs": script,
      "build-entry.mjs": script.replace("src/api.ts", entry.title),
      [entry.title]: entry.code,
    });
    for (const file of ["build.mjs", "build-entry.mjs"]) await output(process.execPath, [file], { cwd });
    expect(await answerOf("./build/api.mjs")).toEqual(theAnswer);
    expect(await answerOf("./build/entry.mjs")).toEqual(theAnswer);
  });

  test("by the CDK", async () => {
    writeFiles(cwd, { "app.cjs": transformSync(sampleWith("aws-cdk-lib")[1], { loader: "ts", format: "cjs" }).code });
    // The CDK looks for esbuild on the path, and would otherwise turn to Docker.
    const paths = {
      NODE_PATH: join(root, "test/e2e/node_modules"),
      PATH: `${cwd}/node_modules/.bin:${process.env.PATH}`,
    };
    await output(process.execPath, ["app.cjs"], { cwd, env: { ...env, ...paths, CDK_OUTDIR: "cdk.out" } });
    const { Resources } = JSON.parse(readFileSync(join(cwd, "cdk.out/Hello.template.json"), "utf8"));
    expect(Object.values(Resources).map(({ Type }) => Type)).toContain("AWS::Lambda::Url");
    const asset = readdirSync(join(cwd, "cdk.out")).find((name) => name.startsWith("asset."));
    expect(await answerOf(`./cdk.out/${asset}/index.js`)).toEqual(theAnswer);
  });

  test("by esbuild, with the flags that SAM makes of its properties", async () => {
    const [, entry, properties] = /BuildProperties: \{ EntryPoints: \[(.*?)\], (.*) \}/.exec(read("deploying.md"));
    const flags = Array.from(properties.matchAll(/(\w+): (?:true|"(.*?)")/g), ([, name, value]) => {
      const flag = `-${name.replace(/[A-Z]/g, "-$&").toLowerCase()}`;
      return value ? `${flag}=${value}` : flag;
    });
    await output("npx", ["esbuild", entry, "--bundle", "--platform=node", "--format=cjs", "--outdir=sam", ...flags], {
      cwd,
    });
    expect(await answerOf("./sam/api.js")).toEqual(theAnswer);
  });
});

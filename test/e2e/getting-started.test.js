// Follows docs/getting-started.md in an empty folder.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { transformSync } from "esbuild";
import { freePort } from "../../scripts/local/loopback.js";
import { offlineEnvironment } from "../../scripts/local/serverless-cli.js";
import { docSamples } from "../support/compile.js";
import { output, root, scratchFolder } from "../support/process.js";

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

test("the page's files and commands work as they stand", async () => {
  const page = readFileSync(join(root, "docs/getting-started.md"), "utf8").replaceAll("3000", await freePort());
  const blocks = Array.from(
    page.matchAll(/^```(?<language>\w+)(?: title="(?<title>.*?)")?\n(?<code>.*?)^```/gms),
    ({ groups }) => groups,
  );
  await output("npm", ["pack", "--pack-destination", cwd]);

  const script = ["exec 2>&1", "trap 'kill $(jobs -p) 2>/dev/null || true' EXIT", ...blocks.map(toCommand)].join("\n");
  const printed = await output("bash", ["-e", "-c", script], { cwd, env });
  const promised = blocks.filter(({ language }) => language === "text").map(({ code }) => code.trim());
  expect(promised).toHaveLength(2);
  for (const text of [...promised, "2 passed, 2 total"]) expect(printed).toContain(text);
  expect((await output("unzip", ["-Z1", ".serverless/hello.zip"], { cwd })).trim().split("\n").sort()).toEqual(
    readdirSync(join(cwd, "build"))
      .map((file) => `build/${file}`)
      .sort(),
  );
});

test("the CDK recipe synthesizes a function from that build", async () => {
  const [, sample] = docSamples().find(([, code]) => code.includes("aws-cdk-lib"));
  writeFileSync(join(cwd, "app.cjs"), transformSync(sample, { loader: "ts", format: "cjs" }).code);
  await output(process.execPath, ["app.cjs"], {
    cwd,
    env: { ...env, NODE_PATH: join(root, "test/e2e/node_modules"), CDK_OUTDIR: "cdk.out" },
  });
  const resources = Object.values(JSON.parse(readFileSync(join(cwd, "cdk.out/Hello.template.json"), "utf8")).Resources);
  const { Properties } = resources.find(({ Type }) => Type === "AWS::Lambda::Function");
  expect(Properties).toMatchObject({ Handler: "handler.handler", Runtime: "nodejs24.x" });
  expect(resources.map(({ Type }) => Type)).toContain("AWS::Lambda::Url");
});

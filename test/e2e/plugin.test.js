// The plugin as a user gets it: from the tarball, with real native modules, and with its zips under AWS's runtime client.
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { invokeLocal } from "../../scripts/local/serverless-cli.js";
import { output, root, scratchFolder } from "../support/process.js";
import { configurationWith, runCli, writeFiles } from "../support/service.js";
import { unpack } from "../support/shop.js";
import { startRuntime } from "./runtime-api.js";

const scratch = scratchFolder();
const unpacked = scratchFolder();
const [architecture, otherArchitecture] = process.arch === "arm64" ? ["arm64", "x86_64"] : ["x86_64", "arm64"];
let tarball;
beforeAll(async () => {
  const printed = await output("npm", ["pack", "--silent", "--pack-destination", scratch]);
  tarball = join(scratch, printed.trim().split("\n").at(-1));
});

const sources = {
  "functions/main/index.ts": `import bcrypt from "bcrypt";
    import sharp from "sharp";
    export async function handler() {
      const image = await sharp({ create: { width: 2, height: 2, channels: 3, background: "red" } }).png().toBuffer();
      return { format: image.toString("latin1", 1, 4), matches: await bcrypt.compare("a", await bcrypt.hash("a", 4)) };
    }`,
  "functions/early/index.ts": `import { withInterceptors } from "lambda-interceptors";
    import { parameters } from "lambda-interceptors/parameters";
    const load = async () => process.stdout.write('{"message":"fetched"}\\n') && "value";
    export const handler = withInterceptors((_event, _context, { state }) => state, [parameters({ setting: load })]);`,
};

describe.each([
  ["osls 4 under npm", join(root, "node_modules/serverless"), ["npm", "install", "--prefer-offline"]],
  [
    "osls 4 under pnpm",
    join(root, "node_modules/serverless"),
    [join(root, "test/e2e/node_modules/.bin/pnpm"), "add", "--ignore-scripts"],
  ],
  [
    "Serverless 3.40 under npm",
    join(root, "test/e2e/node_modules/serverless-3"),
    ["npm", "install", "--prefer-offline"],
  ],
  [
    "Serverless 3.40 under pnpm",
    join(root, "test/e2e/node_modules/serverless-3"),
    [join(root, "test/e2e/node_modules/.bin/pnpm"), "add", "--ignore-scripts"],
  ],
])("%s", (title, cli, [installer, ...add]) => {
  const cwd = join(scratch, title.replace(/\W/g, "-"));
  const interceptors = { preload: true };
  function configure(settings) {
    const functions = { early: { handler: "functions/early/index.handler" } };
    const main = { handler: "functions/main/index.handler" };
    writeFiles(cwd, {
      "serverless.json": configurationWith({ provider: { architecture }, main, functions, ...settings }),
    });
  }
  const packageIt = () => runCli({ cwd }, ["package"], { cli });

  beforeAll(async () => {
    mkdirSync(cwd);
    writeFiles(cwd, { "package.json": {}, ...sources });
    await output(installer, [...add, tarball, "sharp@0.34", "bcrypt@6"], { cwd });
  });

  test("a missing esbuild gets its cure", async () => {
    configure({});
    expect(await packageIt()).toEqual({ code: 1, printed: expect.stringContaining("npm install -D esbuild") });
    await output(installer, [...add, "esbuild"], { cwd });
  });

  test("and so does a native module for another architecture", async () => {
    configure({ interceptors, provider: { architecture: otherArchitecture } });
    expect(await packageIt()).toEqual({
      code: 1,
      printed: expect.stringContaining("sharp is installed with no binary for that"),
    });
  });

  test("invoke local runs them", async () => {
    configure({ interceptors });
    expect((await invokeLocal("main", {}, { cwd, cli })).result).toEqual({ format: "PNG", matches: true });
  });

  test("the zips run under AWS's runtime client, and one preloads before its first event", async () => {
    configure({ interceptors });
    expect(await packageIt()).toMatchObject({ code: 0 });
    const into = join(unpacked, title.replace(/\W/g, "-"));
    mkdirSync(into);
    const [main, early] = await Promise.all(
      ["main", "early"].map(async (name) => startRuntime(await unpack(cwd, name, into), name)),
    );
    try {
      expect((await main.invoke({})).result).toEqual({ format: "PNG", matches: true });
      await early.logs(({ message }) => message === "fetched");
      expect((await early.invoke({})).result).toEqual({ setting: "value" });
      expect(await early.logs(({ message }) => message === "fetched")).toHaveLength(1);
    } finally {
      await Promise.all([main.stop(), early.stop()]);
    }
  });
});

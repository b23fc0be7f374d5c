// What works in a local run works on Lambda, through the real CLIs.
import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { serverless } from "../../scripts/local/serverless-cli.js";
import { root, scratchFolder } from "../support/process.js";
import { useServices } from "../support/service.js";

const makeService = useServices();
const scratch = scratchFolder();
const exporting = (handler, before = "") => ({ "src/main.mjs": `${before}\nexport const handler = ${handler};` });
const installed = (name, code, manifest = {}) => ({
  [`node_modules/${name}/package.json`]: manifest,
  [`node_modules/${name}/index.js`]: code,
});
const anyRequest = { events: [{ httpApi: "*" }] };
const request = ["--request", "GET /"];
const has = (text) => expect.stringContaining(text);

describe.each([
  ["osls 4", join(root, "node_modules/serverless")],
  ["Serverless 3.40", join(root, "test/e2e/node_modules/serverless-3")],
])("%s", (title, cli) => {
  const invoke = ({ cwd }, flags, env) => serverless(["invoke", "local", "-f", "main", ...flags], { cwd, cli, env });

  describe("--packaged", () => {
    const reading = `import { readFileSync } from "node:fs"; import { http, router } from "lambda-interceptors/http";`;
    const files = {
      ...exporting(
        'router([http()]).route("GET /", () => readFileSync(["mail", "hello.txt"].join("/"), "utf8")).handler',
        reading,
      ),
      "mail/hello.txt": "Hello",
    };

    test.concurrent("misses a file that a plain run finds, and the cure works", async () => {
      const service = makeService(files, { main: anyRequest });
      expect(await invoke(service, request)).toMatchObject({ code: 0, stdout: "Hello" });
      const failed = await invoke(service, [...request, "--packaged"]);
      expect(failed).toMatchObject({ code: 1, stderr: has('Add "mail/hello.txt" to package.patterns') });
      const cured = makeService(files, { main: anyRequest, package: { patterns: ["mail/hello.txt"] } });
      expect(await invoke(cured, [...request, "--packaged", "--trace"])).toMatchObject({
        code: 0,
        stdout: "Hello",
        stderr: has("preHandle"),
      });
    });

    test.concurrent("misses a package that nothing names, and leaves nothing behind", async () => {
      const loading = 'import { createRequire } from "node:module";';
      const service = makeService({
        ...exporting("async ({ name }) => createRequire(import.meta.url)(name)", loading),
        ...installed("hidden", 'module.exports = "found";'),
      });
      const TMPDIR = join(scratch, title);
      mkdirSync(TMPDIR);
      const { code, stderr } = await invoke(service, ["--packaged", "--data", '{"name":"hidden"}'], { TMPDIR });
      expect([code, stderr]).toEqual([1, has("hidden is not in the zip")]);
      expect(existsSync(join(service.cwd, ".serverless"))).toBe(false);
      expect(readdirSync(TMPDIR).filter((name) => name.startsWith("lambda-interceptors"))).toEqual([]);
    });

    test.concurrent("takes what a layer provides from the service, and names what it cannot", async () => {
      const main = {
        layers: ["arn:aws:lambda:us-east-1:123456789012:layer:a:1"],
        environment: { NODE_OPTIONS: "--require agent" },
      };
      const service = makeService(
        { ...exporting("async () => a", 'import a from "a";'), ...installed("a", 'module.exports = "lent";') },
        { main, interceptors: { esbuild: { external: ["a"] } } },
      );
      const ran = await invoke(service, ["--packaged", "--data", "{}"]);
      expect(ran).toMatchObject({ code: 0, stdout: has('"lent"'), stderr: has("NODE_OPTIONS loads agent") });
    });
  });

  describe("--data", () => {
    test.concurrent("prints logs and the result as Serverless does, and ends while a timer is open", async () => {
      const service = makeService(
        exporting('async (event) => { setInterval(() => {}, 99); console.log("a line"); return event; }'),
      );
      expect(await invoke(service, ["--data", '{"a":1}'])).toMatchObject({
        code: 0,
        stdout: 'a line\n{\n    "a": 1\n}\n',
      });
    });

    test.concurrent("prints an error as Serverless does", async () => {
      const service = makeService(exporting('async () => { throw new Sold("out"); }', "class Sold extends Error {}"));
      const { code, stdout } = await invoke(service, ["--data", "{}"]);
      const stackTrace = expect.arrayContaining([has("src/main.mjs:2")]);
      expect([code, JSON.parse(stdout)]).toEqual([1, { errorMessage: "out", errorType: "Sold", stackTrace }]);
    });

    test.concurrent("that has lost its quotes is said to be no JSON", async () => {
      const service = makeService(exporting("async () => ({ statusCode: 200 })"), { main: anyRequest });
      for (const flags of [[], ["--request", "POST /"]]) {
        const { stdout, stderr } = await invoke(service, [...flags, "--data", "{item:tea}"]);
        expect(stdout + stderr).toContain("does not parse");
      }
    });
  });
});

const invoke = async (service, ...flags) => {
  const { code, stdout, stderr } = await serverless(["invoke", "local", "-f", "main", ...flags], service);
  return { code, stdout, printed: stdout + stderr };
};

test.concurrent.each([
  ["a result past 6 MB", exporting('async () => ({ statusCode: 204, pad: "x".repeat(7e6) })'), "6 MB"],
  ["three parameters", exporting("(event, context, done) => done(null, { statusCode: 204 })"), "three parameters"],
  ["context.succeed", exporting("(event, context) => context.succeed({ statusCode: 204 })"), "succeed"],
  ["the timeout", exporting("() => new Promise((done) => setTimeout(done, 2000, { statusCode: 204 }))"), "timed out"],
  [
    "a stream that only ends",
    exporting(
      'awslambda.streamifyResponse(async (e, stream) => void awslambda.HttpResponseStream.from(stream, {}).end("a"))',
    ),
    "before any write()",
  ],
  [
    "a require of an ES module",
    {
      "src/main.cjs": 'const a = require("a"); exports.handler = async () => ({ statusCode: 204, a });',
      ...installed("a", 'module.exports = require("b");', { dependencies: { b: "1" } }),
      ...installed("b", "export const b = 1;", { type: "module" }),
    },
    "ES module",
  ],
])("%s fails a run with our flags, and a plain one warns", async (_case, files, told) => {
  const service = makeService(files, { main: { ...anyRequest, timeout: 1 }, interceptors: { external: ["a"] } });
  expect(await invoke(service, ...request)).toMatchObject({ code: 1, printed: has(told) });
  const { code, printed } = await invoke(service, "--data", "{}");
  expect([code, printed.match(/Warning.*/g)]).toEqual([0, expect.arrayContaining([has(told)])]);
});

describe("an event follows the service's settings:", () => {
  const echo = exporting("async (event) => ({ statusCode: 200, body: JSON.stringify(event) })");
  async function sent(event, flags, settings) {
    const { stdout, printed } = await invoke(makeService(echo, { main: { events: [event] }, ...settings }), ...flags);
    return { printed, event: JSON.parse(flags[0] === "--message" ? JSON.parse(stdout).body : stdout) };
  }

  test.concurrent.each([
    [undefined, "application/x-www-form-urlencoded", "a=1"],
    [["*/*"], "application/json", "YT0x"],
    [["image/*"], "Image/PNG; a=b", "YT0x"],
    [["image/*"], "application/pdf", "a=1"],
  ])("with the binary media types %j, a body of %s is %s", async (binaryMediaTypes, type, body) => {
    const flags = ["--request", "POST /a", "--data", "a=1", "--header", `Content-Type: ${type}`];
    const { event } = await sent({ http: "POST /a" }, flags, { provider: { apiGateway: { binaryMediaTypes } } });
    expect(event).toMatchObject({ body, isBase64Encoded: body !== "a=1" });
  });

  test.concurrent("a stream's filter and its view", async () => {
    const Properties = { KeySchema: [{ AttributeName: "id" }], StreamSpecification: { StreamViewType: "KEYS_ONLY" } };
    const stream = {
      type: "dynamodb",
      arn: { "Fn::GetAtt": ["Table", "StreamArn"] },
      filterPatterns: [{ eventName: ["REMOVE"] }],
    };
    const resources = { Resources: { Table: { Type: "AWS::DynamoDB::Table", Properties } } };
    const { event, printed } = await sent({ stream }, ["--message", '{"id":"7"}'], { resources });
    const [{ eventName, dynamodb }] = event.Records;
    expect([eventName, dynamodb.Keys, dynamodb.NewImage, dynamodb.OldImage]).toEqual([
      "REMOVE",
      { id: { S: "7" } },
      undefined,
      undefined,
    ]);
    expect(printed).toContain("does not imitate the event's filterPatterns");
  });

  test.concurrent("a bucket's own name, and an event that S3 has", async () => {
    const s3 = { bucket: "photos", event: "s3:LifecycleExpiration:*" };
    const { event } = await sent({ s3 }, ["--message", "a"], { provider: { s3: { photos: { name: "shop-photos" } } } });
    expect(event.Records).toMatchObject([
      { eventName: "LifecycleExpiration:Delete", s3: { bucket: { name: "shop-photos" } } },
    ]);
  });

  test.concurrent("Scheduler's source and detail", async () => {
    const { event } = await sent({ schedule: { rate: ["rate(1 hour)"], method: "scheduler" } }, ["--message", "{}"]);
    expect(event).toMatchObject({ source: "aws.scheduler", detail: "{}" });
  });

  test.concurrent("and each run has new ids", async () => {
    const idOfRun = async () => (await sent({ sns: "a" }, ["--message", "a"])).event.Records[0].Sns.MessageId;
    expect(await idOfRun()).not.toBe(await idOfRun());
  });
});

import { readdirSync } from "node:fs";
import { join } from "node:path";
import { startOffline } from "../../scripts/local/offline.js";
import { invokeLocal } from "../../scripts/local/serverless-cli.js";
import { until } from "../support/chain.js";
import { useServices, writeFiles } from "../support/service.js";

const makeService = useServices();

test("invoke local runs a top-level await, maps stack traces, does not preload, and leaves no bundle behind", async () => {
  const source = `import { withInterceptors } from "lambda-interceptors";
    import a from "a";
    const loaded = await Promise.resolve(a);
    let hasPreloaded = false;
    export const handler = withInterceptors(() => ({ loaded, hasPreloaded, stack: new Error().stack }), [
      { preload: () => (hasPreloaded = true), afterCompletion() {} },
    ]);`;
  const files = {
    "src/main.ts": source,
    "node_modules/a/package.json": {},
    "node_modules/a/index.js": "module.exports = 1;",
  };
  const { cwd } = makeService(files, { interceptors: { preload: true, external: ["a"] } });
  const { result } = await invokeLocal("main", {}, { cwd });
  expect(result).toEqual({ loaded: 1, hasPreloaded: false, stack: expect.stringContaining("src/main.ts:5:") });
  expect(readdirSync(join(cwd, ".interceptors"))).toEqual([".gitignore"]);
});

test("invoke local runs a handler that answers through its callback", async () => {
  const { cwd } = makeService({
    "src/main.js": "exports.handler = (event, context, done) => void setTimeout(done, 10, null, event);",
  });
  expect((await invokeLocal("main", { a: 1 }, { cwd })).result).toEqual({ a: 1 });
});

test("offline picks up an edit, and does not answer with old code while the new is broken", async () => {
  const service = makeService(
    {
      "src/main.ts":
        'import { text } from "./text"; export const handler = async () => ({ statusCode: 200, body: text });',
      "src/text.ts": 'export const text = "first";',
    },
    {
      plugins: ["lambda-interceptors/serverless", "serverless-offline"],
      main: { events: [{ httpApi: "*" }] },
      custom: { "serverless-offline": { host: "127.0.0.1" } },
    },
  );
  const offline = await startOffline({ flags: [] }, service);
  const answer = async () => (await fetch(`${offline.url}/any`)).text();
  try {
    expect(await answer()).toBe("first");
    writeFiles(service.cwd, { "src/text.ts": "export const text = ;" });
    await until(async () => (await fetch(offline.url)).status >= 500);
    expect(offline.printed()).toContain("src/text.ts:1:20");
    writeFiles(service.cwd, { "src/text.ts": 'export const text = "second";' });
    await until(async () => (await answer()) === "second");
    // This package works only if it is shipped, so the plan has to be made again.
    writeFiles(service.cwd, {
      "node_modules/a/package.json": {},
      "node_modules/a/index.js": 'module.exports = eval("require")("./word.js");',
      "node_modules/a/word.js": 'module.exports = "third";',
      "src/text.ts": 'export { default as text } from "a";',
    });
    await until(async () => (await answer()) === "third");
  } finally {
    await offline.stop();
  }
});

test("offline buffers a streaming handler's answers, and says so once", async () => {
  const source = `import { http, router } from "lambda-interceptors/http";
    export const handler = router([http(), { preHandle: ({ state }) => !state.response.setCookie("a", "1") || true }])
      .route("GET /words", async function* () { yield "a"; yield "b"; })
      .route("GET /bytes", () => Buffer.from([255, 0])).streamingHandler;`;
  const service = makeService(
    { "src/main.ts": source },
    {
      plugins: ["lambda-interceptors/serverless", "serverless-offline"],
      main: { events: [{ httpApi: "GET /words" }, { http: "GET /bytes" }] },
      custom: { "serverless-offline": { host: "127.0.0.1" } },
    },
  );
  const offline = await startOffline({ flags: [] }, service);
  try {
    const [words, bytes] = await Promise.all(["/words", "/dev/bytes"].map((path) => fetch(offline.url + path)));
    expect([await words.text(), [...new Uint8Array(await bytes.arrayBuffer())]]).toEqual(["ab", [255, 0]]);
    for (const { headers } of [words, bytes]) expect(headers.get("set-cookie")).toMatch(/^a=1/);
    await until(() => offline.printed().includes("are buffered"));
    expect(offline.printed().match(/are buffered/g)).toHaveLength(1);
  } finally {
    await offline.stop();
  }
});

import { build } from "esbuild";
import { httpEvent } from "lambda-interceptors/testing";
import { inFreshProcess, root } from "../support/process.js";

/** Bundles a function, answers a good and a bad request with it in a new process, and lists the costly modules loaded. */
async function costlyModules(extra) {
  const events = [{ a: 1 }, "{"].map((body) =>
    httpEvent({ body, headers: { origin: "https://a.example", "content-type": "application/json" } }),
  );
  const contents = `import { withInterceptors } from "lambda-interceptors";
    import { cors, http, jsonBody } from "lambda-interceptors/http";
    const handler = withInterceptors(async (event, context, { state }) => state.body, [http(), cors(), jsonBody()]);
    const statuses = [];
    for (const event of ${JSON.stringify(events)}) {
      statuses.push((await handler(event, { getRemainingTimeInMillis: () => 3000 })).statusCode);
    }
    ${extra}
    const loaded = process.moduleLoadList.filter((name) => /^NativeModule (.*undici|crypto|zlib|http)$/.test(name));
    console.log(JSON.stringify({ statuses, loaded }));`;
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: root },
    bundle: true,
    write: false,
    format: "esm",
    platform: "node",
    tsconfigRaw: {},
  });
  return inFreshProcess(outputFiles[0].text);
}

test("the everyday HTTP stack loads neither fetch, crypto nor zlib", async () => {
  expect(await costlyModules("")).toEqual({ statuses: [200, 400], loaded: [] });
});

test("that check does notice a touch of Response", async () => {
  expect((await costlyModules("statuses.push({} instanceof Response);")).loaded.join()).toContain("undici");
});

test.each([
  [
    "jwtAuth",
    "http/jwt",
    '{ issuer: "https://a.example", audience: "a", algorithms: ["RS256"], discover: true }',
    ["crypto", "https"],
  ],
  ["webhookSignature", "http/webhook", '{ scheme: "github", secret: "a" }', ["crypto"]],
  ["idempotent", "idempotency", "{ store: { claim() {}, complete() {}, release() {} }, key() {} }", ["crypto"]],
])("%s loads what it needs when it is called, and not when it is imported", async (name, entry, options, modules) => {
  const source = `import { ${name} } from "lambda-interceptors/${entry}";
    const loaded = () => process.moduleLoadList.flatMap((each) => /^NativeModule (.*undici|crypto|https)$/.exec(each)?.[1] ?? []).sort();
    const before = loaded();
    ${name}(${options});
    console.log(JSON.stringify([before, loaded()]));`;
  expect(await inFreshProcess(source)).toEqual([[], modules]);
});

// Every sort of result under AWS's runtime client.
import { join } from "node:path";
import { build } from "esbuild";
import { httpEvent, readResponse, testClient } from "lambda-interceptors/testing";
import { silence } from "../support/chain.js";
import { expectedFor, handler, requests, seenIn } from "../support/every-result.js";
import { root, scratchFolder } from "../support/process.js";
import { startRuntime } from "./runtime-api.js";

const folder = scratchFolder();
const runtimes = {};
beforeAll(async () => {
  for (const name of ["handler", "streamingHandler"]) {
    await build({
      stdin: { contents: `export { ${name} as handler } from "./test/support/every-result.js";`, resolveDir: root },
      outfile: join(folder, "functions", name, "index.mjs"),
      bundle: true,
      format: "esm",
      platform: "node",
      tsconfigRaw: {},
    });
    runtimes[name] = await startRuntime(folder, name);
  }
});
afterAll(() => Promise.all(Object.values(runtimes).map((runtime) => runtime.stop())));

test.each(requests)("$method $path", async (request) => {
  silence();
  const { path, ...init } = request;
  const reference = seenIn(await testClient(handler).request(path, init));

  const buffered = readResponse((await runtimes.handler.invoke(httpEvent(request))).result);
  // This is what the Function URL adds.
  if (buffered.bytes.length > 0) buffered.headers["content-type"] ??= "application/json";
  expect(seenIn(buffered)).toEqual(expectedFor(request, false, reference));

  const { head, body, error } = await runtimes.streamingHandler.invoke(httpEvent(request));
  expect(seenIn(readResponse({ ...head, body }), !error)).toEqual(expectedFor(request, true, reference));
});

import { httpEvent } from "lambda-interceptors/testing";
import { inFreshProcess } from "../support/process.js";

test.each(["identity", "gzip"])("200 MB streams in flat memory as %s", async (coding) => {
  const { sent, peak } = await inFreshProcess(
    `import { randomBytes } from "node:crypto";
    import { Writable } from "node:stream";
    import { http } from "lambda-interceptors/http";
    import { compression } from "lambda-interceptors/http/compression";
    import { withStreamingInterceptors } from "lambda-interceptors/stream";
    let sent = 0, peak = 0;
    async function* body() {
      for (let n = 0; n < 3200; n++) {
        if (n % 100 === 0) {
          gc();
          const { heapUsed, arrayBuffers } = process.memoryUsage();
          peak = Math.max(peak, heapUsed + arrayBuffers);
        }
        yield randomBytes(65536);
      }
    }
    const sink = new Writable({ write(chunk, _, done) { sent += chunk.length; setImmediate(done); } });
    sink.setContentType = () => {};
    const handler = () => ({ statusCode: 200, headers: { "content-type": "text/plain" }, body: body() });
    const event = ${JSON.stringify(httpEvent({ source: "function-url", headers: { "accept-encoding": coding } }))};
    await withStreamingInterceptors(handler, [http(), compression()])(event, sink, {});
    console.log(JSON.stringify({ sent, peak }));`,
    { flags: ["--expose-gc"] },
  );
  expect(sent).toBeGreaterThan(200 * 2 ** 20);
  expect(peak).toBeLessThan(40 * 2 ** 20);
});

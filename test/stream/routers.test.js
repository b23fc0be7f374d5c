import { timeout } from "lambda-interceptors";
import { cors, http, router } from "lambda-interceptors/http";
import { withStreamingInterceptors } from "lambda-interceptors/stream";
import { httpEvent, invokeStreaming, testClient } from "lambda-interceptors/testing";
import { never, silence, sleep, throwing } from "../support/chain.js";

beforeEach(() => silence());

describe.each([
  ["streamingHandler", (api) => api.streamingHandler],
  ["withStreamingInterceptors around its handler", (api) => withStreamingInterceptors(api.handler, [])],
])("a router's %s", (_, streamingOf) => {
  let trace;
  function handlerFor(then, ...list) {
    trace = [];
    async function* body() {
      try {
        yield "first";
        await then();
        trace.push("made last");
        yield "last";
      } finally {
        trace.push("closed");
      }
    }
    const noting = { afterCompletion: (_invocation, error) => trace.push(`cleanup after ${error?.name}`) };
    return streamingOf(
      router([noting, http(), cors(), ...list])
        .route("GET /stream", body)
        .route("GET /data", () => ({ a: 1 })),
    );
  }
  const call = (handler, { method, ...options } = {}) =>
    invokeStreaming(handler, httpEvent({ source: "function-url", path: "/stream", method }), {
      onChunk: (chunk) => trace.push(`got ${chunk}`),
      ...options,
    });

  test("sends pieces as they come, with the staged headers, and cleans up after the last", async () => {
    const { headers } = await call(handlerFor(() => sleep(60), timeout(40)));
    expect(headers["access-control-allow-origin"]).toBe("*");
    expect(trace.filter((step) => step !== "closed")).toEqual([
      "got first",
      "made last",
      "got last",
      "cleanup after undefined",
    ]);
  });

  test("answers data and a 404 as usual", async () => {
    const client = testClient(handlerFor());
    expect((await client.get("/data")).json()).toEqual({ a: 1 });
    expect((await client.get("/nothing")).status).toBe(404);
  });

  test("answers a HEAD with no body and no error", async () => {
    expect((await call(handlerFor(never), { method: "HEAD" })).body).toBe("");
    expect(trace.at(-1)).toBe("cleanup after undefined");
  });

  test.each([
    ["a source that fails", throwing(new RangeError("down")), {}, "RangeError"],
    ["the deadline", never, { timeoutMs: 600 }, "DeadlineError"],
    ["a connection that closes", () => sleep(20), { onChunk: throwing(new Error("gone")) }, "ConnectionClosedError"],
  ])("%s fails the invocation, after cleanup", async (_, then, options, name) => {
    await expect(call(handlerFor(then), options)).rejects.toMatchObject({ name });
    expect(trace).toContain(`cleanup after ${name}`);
  });
});

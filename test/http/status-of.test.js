import { http, router, statusOf } from "lambda-interceptors/http";
import { requestLog } from "lambda-interceptors/observability";
import { httpEvent, invokeStreaming, testClient } from "lambda-interceptors/testing";
import { throwing } from "../support/chain.js";

async function* breaking() {
  yield "a";
  throw new Error("The upstream has gone");
}

test("statusOf and the closing line have the status that the client got, and there is none before the answer", async () => {
  const [seen, logged] = [[], []];
  const watching = {
    preHandle: (invocation) => statusOf(invocation) === undefined,
    afterCompletion: (invocation) => seen.push(statusOf(invocation)),
  };
  const api = router([
    requestLog({ write: (level, _, { status }) => logged.push(`${level} ${status}`) }),
    watching,
    http(),
  ])
    .route("GET /empty", () => {})
    .route("GET /bug", throwing(new Error()))
    .route("GET /stream", () => ({ statusCode: 201, body: breaking() }));
  for (const path of ["/empty", "/bug", "/nowhere"]) await testClient(api.handler).get(path);
  await expect(
    invokeStreaming(api.streamingHandler, httpEvent({ source: "function-url", path: "/stream" })),
  ).rejects.toThrow();
  expect([seen, logged.at(-1)]).toEqual([[204, 500, 404, 201], "error 201"]);
});

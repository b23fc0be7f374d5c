// One result gets one answer, from either handler and on every way to the client. test/e2e adds AWS's runtime client.
import { once } from "node:events";
import { request as send } from "node:http";
import { constants, gunzipSync } from "node:zlib";
import { http, router } from "lambda-interceptors/http";
import { compression } from "lambda-interceptors/http/compression";
import { withStreamingInterceptors } from "lambda-interceptors/stream";
import { httpEvent, invokeStreaming, readResponse, testClient } from "lambda-interceptors/testing";
import { silence, sleep } from "../support/chain.js";
import { expectedFor, handler, requests, seenIn, streamingHandler } from "../support/every-result.js";
import { useServers } from "../support/served.js";

const start = useServers();
beforeEach(() => void silence());

const throughClient = async (called, { path, ...init }) => seenIn(await testClient(called).request(path, init));

function throughInvokeStreaming(called, request) {
  const chunks = [];
  const onChunk = (chunk) => sleep(1).then(() => chunks.push(chunk));
  return invokeStreaming(called, httpEvent(request), { onChunk }).then(seenIn, () =>
    seenIn({ headers: {}, bytes: Buffer.concat(chunks) }, false),
  );
}

async function throughServe(called, { method, path, headers }) {
  const { url } = await start(called);
  const [response] = await once(send(url + path, { method, headers, agent: false }).end(), "response");
  const chunks = [];
  await new Promise((closed) =>
    response
      .on("data", (chunk) => chunks.push(chunk))
      .on("error", closed)
      .on("close", closed),
  );
  const read = readResponse({
    statusCode: response.statusCode,
    headers: response.headers,
    body: Buffer.concat(chunks),
  });
  return seenIn(read, response.complete);
}

test.each(requests)("$method $path", async (request) => {
  const reference = await throughClient(handler, request);
  const [buffered, streamed] = [false, true].map((isStreamed) => expectedFor(request, isStreamed, reference));
  expect([reference, await throughServe(handler, request)]).toEqual([buffered, buffered]);
  expect(await throughInvokeStreaming(streamingHandler, request)).toEqual(streamed);
  expect(await throughServe(streamingHandler, request)).toEqual(streamed);
});

describe("the piece just before a failure still arrives", () => {
  async function* failing() {
    yield "first;";
    yield "the reason";
    throw new Error("Over quota");
  }
  const api = router([http(), compression()]).route("GET /", () => ({
    statusCode: 200,
    headers: { "content-type": "text/plain" },
    body: failing(),
  }));
  const handlers = [
    ["a router", api.streamingHandler],
    ["a chain around a router", withStreamingInterceptors(api.handler, [])],
  ];

  test.each(handlers)("from %s", async (_, called) => {
    expect(await throughServe(called, { path: "/" })).toEqual({ brokeOffAfter: "first;the reason" });
  });

  test.each(handlers)("from %s, compressed", async (_, called) => {
    const { brokeOffAfter } = await throughServe(called, { path: "/", headers: { "accept-encoding": "gzip" } });
    const unzipped = gunzipSync(Buffer.from(brokeOffAfter, "latin1"), { finishFlush: constants.Z_SYNC_FLUSH });
    expect(`${unzipped}`).toBe("first;the reason");
  });
});

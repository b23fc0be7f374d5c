import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { compression } from "lambda-interceptors/http/compression";
import { silence } from "../../support/chain.js";
import { behindHttp, send, sources } from "../../support/http.js";

const text = "tea ".repeat(1000);
const get = (result, accept = "gzip", source = undefined, options = undefined) =>
  send(
    behindHttp(() => result, [compression(options)]),
    { source, headers: { "Accept-Encoding": accept } },
  );
const decode = { br: brotliDecompressSync, gzip: gunzipSync, undefined: (bytes) => bytes };

test.each([
  ["gzip, deflate, br", "br"],
  ["br;q=0.5, GZIP", "gzip"],
  ["br ; q=0, *", "gzip"],
  ["*", "br"],
  ["gzip;q=0", undefined],
  ["gzip;q=0.5, identity", undefined],
  ["gzip;q=banana", undefined],
  ["deflate", undefined],
  ["", undefined],
])("Accept-Encoding %p gives %s, with Vary", async (accept, coding) => {
  const { headers, bytes } = await get(text, accept);
  expect([headers["content-encoding"], headers.vary]).toEqual([coding, "Accept-Encoding"]);
  expect(decode[coding](bytes).toString()).toBe(text);
});

test.each(sources)("a compressed web Response arrives whole through %s, without its old length", async (source) => {
  const { headers, bytes } = await get(new Response(text, { headers: { "content-length": "4000" } }), "gzip", source);
  expect([gunzipSync(bytes).toString(), headers["content-length"]]).toEqual([text, undefined]);
});

test.each([
  ["a small body", {}, "x".repeat(1023)],
  ["an image", { "content-type": "image/png" }, text],
  ["a docx", { "content-type": "application/vnd.openxmlformats-officedocument.wordprocessingml.document" }, text],
  ["an encoded body", { "Content-Encoding": "zstd" }, text],
  ["no-transform", { "cache-control": "public, no-transform" }, text],
])("%s is left alone", async (_, headers, body) => {
  expect((await get({ statusCode: 200, headers, body })).body).toBe(body);
});

test("the threshold can be set, and the size limit applies to the compressed body", async () => {
  expect((await get("x", "gzip", "alb", { minBytes: 1 })).headers["content-encoding"]).toBe("gzip");
  expect((await get(text.repeat(500), "gzip", "alb")).status).toBe(200);
});

test("a result that cannot be sent is still one logged 500", async () => {
  const logged = silence();
  expect((await get({ n: 1n })).status).toBe(500);
  expect(logged).toHaveBeenCalledTimes(1);
});

test("a staged Content-Length does not outlive compression", async () => {
  const handler = behindHttp(
    ({ response }) => response.setHeader("content-length", text.length) ?? text,
    [compression()],
  );
  const { headers } = await send(handler, { headers: { "accept-encoding": "gzip" } });
  expect([headers["content-encoding"], headers["content-length"]]).toEqual(["gzip", undefined]);
});

import { jest } from "@jest/globals";
import { conditional, HttpError } from "lambda-interceptors/http";
import { compression } from "lambda-interceptors/http/compression";
import { silence, throwing } from "../../support/chain.js";
import { behindHttp, send } from "../../support/http.js";

const [before, then] = ["Tue, 20 Oct 2015 07:28:00 GMT", "Wed, 21 Oct 2015 07:28:00 GMT"];
const lastModified = () => new Date("2015-10-21T07:28:00.900Z");

describe("by default", () => {
  const serving = (result) => behindHttp(() => result, [conditional()]);

  test("the tag follows the body, and a match is a 304 that keeps the caching headers", async () => {
    const result = { statusCode: 200, headers: { "Cache-Control": "private" }, cookies: ["a=1"], body: { n: 1 } };
    const { etag } = (await send(serving(result))).headers;
    expect((await send(serving(result), { method: "HEAD" })).headers.etag).toBe(etag);
    const headers = { "If-None-Match": `"other", W/${etag}` };
    const response = await send(serving(result), { headers });
    expect(response).toMatchObject({ status: 304, body: "", cookies: ["a=1"] });
    expect(response.headers).toEqual({ etag, "cache-control": "private" });
    expect((await send(serving({ n: 2 }), { headers })).status).toBe(200);
  });

  test("the handler's own validators are used", async () => {
    const handler = serving({ statusCode: 200, headers: { ETag: '"a,b"', "Last-Modified": then }, body: "x" });
    expect((await send(handler, { headers: { "if-none-match": '"a,b"' } })).status).toBe(304);
    expect((await send(handler, { headers: { "if-modified-since": then } })).status).toBe(304);
  });

  test("errors and writes are left alone", async () => {
    const headers = { "if-none-match": "*" };
    const missing = await send(behindHttp(throwing(new HttpError(404)), [conditional()]), { headers });
    const written = await send(serving("x"), { method: "POST", headers });
    expect([missing.status, missing.headers.etag, written.status, written.headers.etag]).toEqual([
      404,
      undefined,
      200,
      undefined,
    ]);
  });
});

describe("given functions", () => {
  test.each([
    ["GET", {}, 200],
    ["GET", { "if-none-match": 'W/"v1"' }, 304],
    ["GET", { "if-none-match": "*" }, 304],
    ["GET", { "if-none-match": '"v0"', "if-modified-since": then }, 200],
    ["HEAD", { "if-modified-since": then }, 304],
    ["GET", { "if-modified-since": "Wednesday, 21-Oct-15 07:28:00 GMT" }, 304],
    ["GET", { "if-modified-since": "Wed Oct 21 07:28:00 2015" }, 304],
    ["GET", { "if-modified-since": before }, 200],
    ["GET", { "if-modified-since": "2099" }, 200],
    ["GET", { "if-match": '"v0"' }, 412],
    ["GET", { "if-match": '"v1"', "if-none-match": '"v1"' }, 304],
    ["PUT", { "if-match": '"v0", "v1"', "if-unmodified-since": before }, 200],
    ["PUT", { "if-match": 'W/"v1"' }, 412],
    ["PUT", { "if-match": "*" }, 200],
    ["PUT", { "if-none-match": "*" }, 412],
    ["PUT", { "if-modified-since": then }, 200],
    ["DELETE", { "if-unmodified-since": before }, 412],
    ["DELETE", { "if-unmodified-since": then }, 200],
    ["OPTIONS", { "if-match": '"v0"' }, 200],
  ])("%s with %j is a %i", async (method, headers, status) => {
    const handler = jest.fn(() => "x");
    const response = await send(behindHttp(handler, [conditional({ etag: async () => "v1", lastModified })]), {
      method,
      headers,
    });
    expect(response.status).toBe(status);
    expect(handler).toHaveBeenCalledTimes(status === 200 ? 1 : 0);
    const describesIt = status !== 412 && (method === "GET" || method === "HEAD");
    expect([response.headers.etag, response.headers["last-modified"]]).toEqual(
      describesIt ? ['"v1"', then] : [undefined, undefined],
    );
  });

  test.each([
    ["GET", { "if-match": "*" }, 404],
    ["PUT", { "if-match": "*" }, 412],
    ["PUT", { "if-none-match": "*" }, 404],
  ])("for a missing resource, %s with %j is a %i", async (method, headers, status) => {
    const handler = behindHttp(throwing(new HttpError(404)), [conditional({ etag() {} })]);
    expect((await send(handler, { method, headers })).status).toBe(status);
  });

  test.each([[{ etag: () => 'a"b' }], [{ lastModified: () => "soon" }]])(
    "a bad value is a logged 500",
    async (options) => {
      const logged = silence();
      expect((await send(behindHttp(() => 1, [conditional(options)]))).status).toBe(500);
      expect(logged.mock.calls[0][1].message).toMatch(/^Interceptor conditional got/);
    },
  );
});

test.each([[{}], [{ etag: () => "v1" }]])(
  "with compression, either order gives the same answers (%#)",
  async (options) => {
    const converse = async (list) => {
      const ask = async (headers, method) => {
        const response = await send(
          behindHttp(() => "tea ".repeat(1000), list),
          { method, headers },
        );
        return { status: response.status, ...response.headers };
      };
      const gzip = { "accept-encoding": "gzip" };
      const [plain, zipped] = [await ask({}), await ask(gzip)];
      expect(zipped.etag).not.toBe(plain.etag);
      expect(await ask({ ...gzip, "if-none-match": zipped.etag })).toEqual({
        status: 304,
        etag: zipped.etag,
        vary: "Accept-Encoding",
      });
      expect(await ask({ ...gzip, "if-none-match": plain.etag })).toMatchObject({ status: 304, etag: plain.etag });
      expect((await ask({ "if-match": zipped.etag }, "PUT")).status).toBe(200);
      return [plain, zipped];
    };
    expect(await converse([conditional(options), compression()])).toEqual(
      await converse([compression(), conditional(options)]),
    );
  },
);

test.each([[{}], [{ "accept-encoding": "gzip" }]])(
  "given only a date, the tag that it gave out guards a write (%j)",
  async (headers) => {
    let modifiedMs = 1_700_000_000_123;
    const handler = behindHttp(
      () => "tea ".repeat(1000),
      [compression(), conditional({ lastModified: () => modifiedMs })],
    );
    const { etag } = (await send(handler, { headers })).headers;
    const statusOf = async (method, name) => (await send(handler, { method, headers: { [name]: etag } })).status;
    const statuses = async () => [await statusOf("PUT", "if-match"), await statusOf("GET", "if-none-match")];
    expect(await statuses()).toEqual([200, 304]);
    modifiedMs++;
    expect(await statuses()).toEqual([412, 200]);
  },
);

test.each([
  [{ etag: '"new"' }, { "if-match": '"old"' }, 412],
  [{ etag: '"new"' }, { "if-match": '"new"' }, 206],
  [{ etag: '"new"' }, { "if-none-match": '"new"' }, 304],
  [{ "last-modified": then }, { "if-unmodified-since": before }, 412],
  [{}, {}, 206],
])("a 206 with %j, asked for with %j, is a %i", async (validators, headers, status) => {
  const part = { statusCode: 206, headers: { ...validators, "content-range": "bytes 0-1/5" }, body: "ab" };
  const response = await send(
    behindHttp(() => part, [conditional()]),
    { headers },
  );
  expect([response.status, "content-range" in response.headers]).toEqual([status, status === 206]);
  expect(response.headers.etag).toBe(status === 412 ? undefined : validators.etag);
});

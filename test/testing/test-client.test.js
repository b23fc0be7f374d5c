import { http, jsonBody, router } from "lambda-interceptors/http";
import { compression } from "lambda-interceptors/http/compression";
import { multipartBody } from "lambda-interceptors/http/multipart";
import { withStreamingInterceptors } from "lambda-interceptors/stream";
import { httpEvent, testClient } from "lambda-interceptors/testing";
import { behindHttp, requestOf, sources } from "../support/http.js";

const long = "é".repeat(2000);
const api = router([http(), compression()])
  .route("ANY /echo", [jsonBody()], ({ state: { request, body } }) => ({ ...request, headers: request.headers, body }))
  .route("GET /long", () => long)
  .route("POST /upload", [multipartBody()], ({ state }) => state.body.file.filename);

test.each(sources)("through %s, each method sends its request", async (source) => {
  const client = testClient(api.handler, { source });
  for (const method of ["get", "post", "put", "patch", "delete"]) {
    const { json } = await client[method]("/echo", { body: { a: 1 } });
    expect(json()).toMatchObject({ source, method: method.toUpperCase(), body: { a: 1 } });
  }
  expect((await client.request("/echo", { method: "OPTIONS" })).json().method).toBe("OPTIONS");
});

test("a request's header replaces or removes the client's, in any case", async () => {
  const client = testClient(api.handler, { headers: { "X-A": "1", "X-B": "1", "X-C": "1" } });
  const { json } = await client.get("/echo", { headers: { "x-a": "2", "x-b": undefined } });
  expect(json().headers).toEqual({ "x-a": "2", "x-c": "1" });
});

test.each(["gzip", "br"])("%s is decompressed, from a streaming handler too", async (coding) => {
  for (const handler of [api.handler, withStreamingInterceptors(() => long, [http(), compression()])]) {
    const { headers, body } = await testClient(handler).get("/long", { headers: { "accept-encoding": coding } });
    expect([headers["content-encoding"], body]).toEqual([coding, long]);
  }
});

test("a FormData is uploaded", async () => {
  const body = new FormData();
  body.append("file", new Blob(["a"]), "a.txt");
  expect((await testClient(api.handler).post("/upload", { body })).body).toBe("a.txt");
  expect(() => httpEvent({ body })).toThrow("send a FormData with testClient");
});

test.each(["rest", "http-api-v1", "http-api-v2"])(
  "path parameters read from %s as they were written",
  async (source) => {
    const pathParameters = { id: "100% a/b" };
    expect((await requestOf(httpEvent({ source, pathParameters }))).pathParameters).toEqual(pathParameters);
  },
);

test("mistakes are refused", () => {
  expect(() => testClient(api)).toThrow("for a router, give its handler");
  expect(() => httpEvent({ source: "alb", pathParameters: {} })).toThrow("alb has no pathParameters");
  expect(() => httpEvent({ source: "alb", authorizer: {} })).toThrow("alb has no authorizer");
});

test.each(sources)("a request through %s can come from a chosen address", async (source) => {
  const client = testClient(behindHttp(({ request }) => request.ip));
  expect((await client.get("/", { source, ip: "2001:db8::9" })).body).toBe("2001:db8::9");
  await expect(client.get("/", { source, ip: "nowhere" })).rejects.toThrow("an IP address");
});

test.each([
  ["/orders/7", undefined, "/orders/7", null],
  ["/a%20b", undefined, "/{proxy+}", { proxy: "a%20b" }],
  ["/7/orders/7", { shop: "7", id: "7" }, "/{shop}/orders/{id}", { shop: "7", id: "7" }],
  ["/files/a%20b/c", { key: "a b/c" }, "/files/{key+}", { key: "a%20b/c" }],
  ["/files/a%2Fc", { key: "a/c" }, "/files/{key}", { key: "a%2Fc" }],
])("a REST event for %s has a resource and parameters that fit it", (path, given, resource, pathParameters) => {
  const event = httpEvent({ source: "rest", path, ...(given && { pathParameters: given }) });
  expect(event).toMatchObject({ resource, pathParameters, requestContext: { resourcePath: resource } });
});

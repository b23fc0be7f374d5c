// Events and results written out by hand from AWS's contracts, so that the builder and the parser cannot share a mistake.
import { format } from "node:util";
import { withInterceptors } from "lambda-interceptors";
import * as builtIn from "lambda-interceptors/http";
import { compression } from "lambda-interceptors/http/compression";
import { jwtAuth } from "lambda-interceptors/http/jwt";
import { httpEvent } from "lambda-interceptors/testing";
import { never, silence } from "../../support/chain.js";
import { behindHttp, requestOf, send, shortOfTime } from "../../support/http.js";

const v2 = (rawPath, context, more) => ({
  version: "2.0",
  rawPath,
  requestContext: { stage: "$default", http: { method: "GET", path: "/unused", sourceIp: "192.0.2.1" }, ...context },
  ...more,
});
const elb = { httpMethod: "GET", path: "/", requestContext: { elb: { targetGroupArn: "arn" } }, body: "" };
const rest = { httpMethod: "GET", path: "/", requestContext: { stage: "dev", identity: { sourceIp: "192.0.2.1" } } };

test.each([
  [
    "REST keeps escapes and has no stage",
    { ...rest, path: "/dev/a%20b%2Fc", rawPath: "/x" },
    { source: "rest", path: "/dev/a b/c", segments: ["dev", "a b/c"], ip: "192.0.2.1" },
  ],
  ["REST path parameters", { ...rest, pathParameters: { id: "a%20b" } }, { pathParameters: { id: "a b" } }],
  [
    "the console's test",
    { ...rest, headers: null, multiValueHeaders: null, queryStringParameters: null, body: null },
    { headers: {}, cookies: {}, size: 0 },
  ],
  [
    "REST's multi-value headers win",
    { ...rest, headers: { "X-A": "2" }, multiValueHeaders: { "X-A": ["1", "2"], Cookie: ["a=1", "b=2"] } },
    { headers: { "x-a": "1,2" }, cookies: { a: "1", b: "2" } },
  ],
  [
    "1.0 keeps the path's escapes, and has decoded the parameters",
    {
      ...rest,
      version: "1.0",
      path: "/dev/a%2F%2525",
      pathParameters: { id: "a/%25" },
      requestContext: { stage: "dev", path: "/dev/a/%25" },
    },
    { source: "http-api-v1", segments: ["a/%25"], pathParameters: { id: "a/%25" } },
  ],
  [
    "serverless-offline's 2.0 keeps the path's escapes",
    v2("/a%7C%2525", { domainName: "offlineContext_domainName" }, { pathParameters: { id: "a|%25" } }),
    { path: "/a|%25", pathParameters: { id: "a|%25" } },
  ],
  [
    "serverless-offline's REST has decoded the parameters",
    { ...rest, pathParameters: { id: "100%" }, requestContext: { domainName: "offlineContext_domainName" } },
    { pathParameters: { id: "100%" } },
  ],
  [
    "1.0 with the stage only in the context",
    { ...rest, version: "1.0", path: "/dev/x", requestContext: { stage: "dev", path: "/dev/dev/x" } },
    { path: "/dev/x" },
  ],
  [
    "2.0 is decoded already",
    v2("/100%25", {}, { pathParameters: { id: "100%25" } }),
    { source: "http-api-v2", path: "/100%25", pathParameters: { id: "100%25" } },
  ],
  ["2.0 drops a named stage", v2("/dev/foo", { stage: "dev" }), { path: "/foo" }],
  ["2.0 with nothing but the stage", v2("/dev", { stage: "dev" }), { path: "/" }],
  ["2.0 drops only a whole segment", v2("/devices", { stage: "dev" }), { path: "/devices" }],
  [
    "2.0 has cookies apart",
    v2("/", {}, { cookies: ['a="1"', "flag", "b=50%", "a=2"] }),
    { cookies: { a: "1", b: "50%" } },
  ],
  [
    "a Function URL keeps escapes",
    v2("/100%25", { domainName: "a.lambda-url.eu-west-1.on.aws" }, { cookies: ["a=1"], headers: { cookie: "a=1" } }),
    { source: "function-url", path: "/100%", headers: { cookie: "a=1" } },
  ],
  [
    "ALB's client is the last entry",
    { ...elb, headers: { "x-forwarded-for": "127.0.0.1, 192.168.1.100" } },
    { source: "alb", ip: "192.168.1.100" },
  ],
  [
    "ALB with the client's port",
    { ...elb, multiValueHeaders: { "x-forwarded-for": ["[2001:db8::1]:8080"] } },
    { source: "alb-multi", ip: "2001:db8::1" },
  ],
  ["ALB's health check", { ...elb, headers: { "user-agent": "ELB-HealthChecker/2.0" } }, { ip: undefined }],
  [
    "Lattice 1",
    { raw_path: "/a%20b?x=1", method: "PUT", headers: {}, body: "aGk=", is_base64_encoded: true },
    { source: "lattice-v1", path: "/a b", size: 2 },
  ],
  [
    "Lattice 2",
    {
      version: "2.0",
      path: "/a?x=1",
      method: "GET",
      headers: { a: ["1", "2"], b: "3" },
      requestContext: { serviceArn: "arn" },
    },
    { source: "lattice-v2", path: "/a", headers: { a: "1,2", b: "3" } },
  ],
])("%s", async (_, event, expected) => {
  expect(await requestOf(event)).toMatchObject(expected);
});

test.each([
  [
    "REST, decoded already",
    {
      ...rest,
      queryStringParameters: { n: "bar", p: "/%7Bid%7D/" },
      multiValueQueryStringParameters: { n: ["foo", "bar"], p: ["/%7Bid%7D/"] },
    },
    "n=foo&n=bar&p=%2F%257Bid%257D%2F",
  ],
  [
    "2.0, whose map joins repeats",
    v2("/", {}, { rawQueryString: "n=a%2Cb&n=c", queryStringParameters: { n: "a,b,c" } }),
    "n=a%2Cb&n=c",
  ],
  [
    "ALB, not decoded",
    { ...elb, headers: {}, queryStringParameters: { "f%C3%B6": "hello%20world+100%2525" } },
    "f%C3%B6=hello+world+100%2525",
  ],
  [
    "Lattice 2's arrays",
    { path: "/", method: "GET", queryStringParameters: { n: ["1", "2"] }, requestContext: { serviceArn: "arn" } },
    "n=1&n=2",
  ],
])("the query from %s", async (_, event, expected) => {
  expect(`${(await requestOf(event)).query}`).toBe(expected);
});

test.each([
  [rest, { headers: { "x-a": "1" }, multiValueHeaders: { "set-cookie": ["a=1", "b=2"] } }],
  [v2("/"), { headers: { "x-a": "1" }, cookies: ["a=1", "b=2"] }],
  [{ ...elb, multiValueHeaders: {} }, { multiValueHeaders: { "X-A": ["1"], "Set-Cookie": ["a=1", "b=2"] } }],
  [{ ...elb, headers: {} }, { headers: { "X-A": "1", "Set-Cookie": "b=2" } }],
])("the exact result for %j", async (event, head) => {
  silence("warn");
  const result = {
    statusCode: 200,
    headers: { "X-A": "1" },
    multiValueHeaders: { "Set-Cookie": ["a=1", "b=2"], "x-a": ["1"] },
    body: "hi",
  };
  expect(await behindHttp(() => result)(event)).toStrictEqual({
    statusCode: 200,
    body: "hi",
    isBase64Encoded: false,
    ...head,
  });
});

test.each([
  ["application/vnd.openxmlformats-officedocument.wordprocessingml.document", {}],
  ["application/json", { "content-encoding": "zstd" }],
])("bytes of type %s leave as base64", async (type, headers) => {
  const response = new Response(Buffer.from("28b52ffd", "hex"), { headers: { "content-type": type, ...headers } });
  expect(await behindHttp(() => response)(rest)).toMatchObject({ body: "KLUv/Q==", isBase64Encoded: true });
});

test.each([
  [null],
  ["text"],
  [{ Records: [] }],
  [{ type: "TOKEN", methodArn: "arn", authorizationToken: "t" }],
  [{ ...rest, type: "REQUEST", methodArn: "arn" }],
  [{ ...v2("/"), type: "REQUEST", routeArn: "arn" }],
  [{ requestContext: { connectionId: "c", eventType: "CONNECT" }, headers: {} }],
])("%j is no HTTP request", async (event) => {
  await expect(behindHttp(() => 1)(event)).rejects.toThrow("expected an HTTP request event from API Gateway");
});

test("header() agrees with headers for an event written by hand", async () => {
  const request = await requestOf(
    v2("/", {}, { headers: { "Content-type": "a", "X-A": "1", "x-a": "2", "x-n": 3, "x-no": null } }),
  );
  expect(["content-type", "x-a", "x-n", "x-no"].map((name) => request.header(name))).toEqual([
    "a",
    "1,2",
    "3",
    undefined,
  ]);
});

test("a web Response can answer a DeadlineError", async () => {
  const busy = { resolveError: () => new Response("busy", { status: 503 }) };
  expect(await send(behindHttp(never, [busy]), {}, shortOfTime)).toMatchObject({ status: 503, body: "busy" });
});

test("what a client hung on an error stays out of the log, even in a cause", async () => {
  const logged = silence();
  const cause = Object.assign(new RangeError("upstream"), {
    config: { headers: { authorization: ["hunter", 2].join("") } },
  });
  cause.cause = cause;
  await send(behindHttp(() => Promise.reject(new Error("outer", { cause }))));
  const printed = format(...logged.mock.calls[0]);
  expect(printed).toMatch(/Error: outer.*RangeError]?: upstream/s);
  expect(printed).not.toContain("hunter2");
});

test("a bad escape in the path is a 400 when it is read", async () => {
  const response = await send(
    behindHttp(({ request }) => request.path),
    { source: "rest", path: "/%E0%A4%A" },
  );
  expect(response.json()).toMatchObject({ status: 400, detail: "The path has a bad percent-escape" });
});

test("setCookie writes each attribute, and refuses one that would add another", async () => {
  silence();
  const setting = (options) => send(behindHttp(({ response }) => response.setCookie("id", "a b", options)));
  const options = {
    path: "/",
    domain: "a.example",
    maxAge: 0,
    expires: new Date(0),
    httpOnly: true,
    secure: false,
    sameSite: "lax",
    partitioned: true,
  };
  expect((await setting(options)).cookies).toEqual([
    "id=a%20b; Path=/; Domain=a.example; Max-Age=0; Expires=Thu, 01 Jan 1970 00:00:00 GMT; HttpOnly; SameSite=Lax; Partitioned",
  ]);
  for (const bad of [{ path: "/; Domain=evil" }, { path: "/\n" }, { httponly: true }])
    expect((await setting(bad)).status).toBe(500);
});

test.each([
  builtIn.cors(),
  builtIn.securityHeaders(),
  builtIn.jsonBody(),
  builtIn.formBody(),
  builtIn.validate({ query: { "~standard": { validate: (value) => ({ value }) } } }),
  builtIn.bearerAuth({ verify: () => true }),
  builtIn.authorize(() => true),
  jwtAuth({ issuer: "i", audience: "a", key: "secret", algorithms: ["HS256"] }),
  compression(),
])("$name says that it needs http()", async (interceptor) => {
  await expect(withInterceptors(() => 1, [interceptor])(rest)).rejects.toThrow(
    `${interceptor.name} needs http() before it`,
  );
});

test("securityHeaders are on errors too, and can be changed", async () => {
  silence();
  const list = [
    builtIn.securityHeaders({ "X-Frame-Options": false, "Referrer-Policy": "origin", "cache-control": "no-store" }),
  ];
  expect((await send(behindHttp(() => 1n, list))).headers).toEqual({
    "cache-control": "no-store",
    "content-security-policy": "default-src 'none'; frame-ancestors 'none'",
    "content-type": "application/problem+json",
    "referrer-policy": "origin",
    "strict-transport-security": "max-age=31536000; includeSubDomains",
    "x-content-type-options": "nosniff",
  });
  expect(() => builtIn.securityHeaders({ hsts: false })).toThrow("hsts must be a header's name");
  expect(() => builtIn.securityHeaders({ "x-a": "\n" })).toThrow("line break");
});

test("the builder gives REST no Content-Length, and payload 1.0 an encoded path", () => {
  expect(Object.keys(httpEvent({ source: "rest", body: {} }).headers)).toEqual(["Content-Type"]);
  expect(httpEvent({ source: "http-api-v1", path: "/a b" })).toMatchObject({
    path: "/a%20b",
    requestContext: { path: "/a b" },
  });
});

test.each([
  ["replaces", (invocation) => Object.assign(invocation, { event: v2("/new", {}, { headers: { a: "new" } }) })],
  ["changes", ({ event }) => Object.assign(event, { rawPath: "/new", headers: { a: "new" } })],
])("http() follows a hook that %s the event after the router has read it", async (_, rewrite) => {
  const api = builtIn.router([{ preHandle: (invocation) => !!rewrite(invocation) }, builtIn.http()]);
  api.get("/old", (_event, _context, { state }) => [state.request.path, state.request.headers.a]);
  expect((await api.handler(v2("/old", {}, { headers: { a: "old" } }))).body).toBe('["/new","new"]');
});

// What handlers really return.
import { createReadStream } from "node:fs";
import { createServer, STATUS_CODES } from "node:http";
import { Readable } from "node:stream";
import fc from "fast-check";
import { withInterceptors } from "lambda-interceptors";
import { bearerAuth, HttpError, http, json, jsonBody, redirect, router } from "lambda-interceptors/http";
import { idempotent, memoryStore } from "lambda-interceptors/idempotency";
import { requestLog } from "lambda-interceptors/observability";
import { httpEvent, invoke, readResponse } from "lambda-interceptors/testing";
import { z } from "zod";
import { listen } from "../../../scripts/local/loopback.js";
import { never, printed, silence, sleep, throwing } from "../../support/chain.js";
import { behindHttp, send, shortOfTime, sources } from "../../support/http.js";

let logged;
beforeEach(() => {
  logged = silence();
});
const returning = (result, request) =>
  send(
    behindHttp(() => result),
    request,
  );
const headersOf = async (headers) => (await returning({ statusCode: 200, headers })).headers;

test("whatever a handler returns leaves faithfully, or as a logged 500", async () => {
  const asJson = (data) => ({ status: 200, bytes: Buffer.from(JSON.stringify(data)) });
  const bytes = fc.uint8Array({ minLength: 1 });
  const data = fc.dictionary(fc.stringMatching(/^[a-z]{1,5}$/), fc.jsonValue({ maxDepth: 2 }), { maxKeys: 4 });
  /** Each is a body and the bytes that it must leave as, or no bytes if it cannot leave. */
  const body = fc.oneof(
    fc.string({ unit: "grapheme" }).map((text) => [() => text, Buffer.from(text)]),
    data.map((value) => [() => value, asJson(value).bytes]),
    bytes.chain((content) =>
      fc.constantFrom(
        ...[
          () => content,
          () => content.buffer,
          () => new Blob([content]),
          () => new File([content], "a"),
          () => Readable.from([content]),
        ].map((make) => [make, Buffer.from(content)]),
      ),
    ),
    fc
      .constantFrom(
        new Map([["a", 1]]),
        new Set([1]),
        new Map(),
        new WeakMap(),
        new Error("secret"),
        Object.assign(new Error("secret"), { statusCode: 200, toJSON: () => "secret" }),
        new URLSearchParams("a=1"),
        [1].values(),
        { tags: new Set([1]) },
        [{ user: Promise.resolve() }],
        { n: 1n },
        Symbol("a"),
        () => {},
      )
      .map((value) => [() => value, undefined]),
  );
  const status = fc.constantFrom(200, 201, 404, 503);
  const wrapping = fc.oneof(
    fc.constant([(value) => value, 200]),
    status.map((statusCode) => [(value) => ({ statusCode, body: value }), statusCode]),
    status.map((statusCode) => [(value) => ({ statusCode: `${statusCode}`, headers: {}, body: value }), statusCode]),
  );
  const property = fc.asyncProperty(
    fc.constantFrom(...sources),
    body,
    wrapping,
    async (source, [make, expected], [wrap, code]) => {
      logged.mockClear();
      const response = await returning(wrap(make()), { source });
      if (expected) expect([response.status, response.bytes, logged.mock.calls.length]).toEqual([code, expected, 0]);
      else
        expect([response.status, response.body.includes("secret"), logged.mock.calls.length]).toEqual([500, false, 1]);
    },
  );
  await fc.assert(property, { seed: 12, numRuns: 1000 });
});

test.each([
  [{ statusCode: "200", id: 1 }],
  [{ statusCode: "0000", body: "approved" }],
  [{ statusCode: "OK" }],
  [{ empty: {}, none: new Map() }],
])("%j stays data", async (data) => {
  expect(await returning(data)).toMatchObject({ status: 200, body: JSON.stringify(data) });
});

test("a status in a string is read by the log, idempotent and readResponse too, without http()", async () => {
  const statuses = [];
  let runs = 0;
  const handler = withInterceptors(
    () => ({ statusCode: "503", body: `${++runs}` }),
    [
      requestLog({ write: (level, _, { status }) => statuses.push([level, status]) }),
      idempotent({ store: memoryStore(), key: () => 1 }),
    ],
  );
  await invoke(handler, httpEvent());
  expect(readResponse(await invoke(handler, httpEvent()))).toMatchObject({ status: 503, body: "2" });
  expect(statuses[0]).toEqual(["error", 503]);
});

test("a Blob has its type, json() refuses a Map, and a base64 flag may be text", async () => {
  expect((await returning(new Blob(["a"], { type: "application/pdf" }))).headers["content-type"]).toBe(
    "application/pdf",
  );
  expect(() => json(new Map([[1, 2]]))).toThrow("A Map cannot be sent as JSON");
  expect((await returning({ statusCode: 200, body: "text", isBase64Encoded: "false" })).body).toBe("text");
});

test.each([
  ["the handler", (error) => [() => error, []]],
  ["a refusal", (error) => [never, [{ preHandle: ({ respond }) => respond(error) }]]],
  ["postHandle", (error) => [() => 1, [{ postHandle: () => error }]]],
  ["resolveError", (error) => [throwing(new Error("boom")), [{ resolveError: () => error }]]],
  ["beforeSend", (error) => [() => 1, [{ beforeSend: () => error }]]],
])("an HttpError from %s is answered as if thrown", async (_, arrange) => {
  for (const error of [
    new HttpError(429, "Slow down", { headers: { "retry-after": 3 } }),
    new HttpError(502, "hidden"),
  ]) {
    const { status, headers, body } = await send(behindHttp(throwing(error)));
    expect(await send(behindHttp(...arrange(error)))).toMatchObject({ status, headers, body });
  }
  expect(logged).toHaveBeenCalledTimes(2);
});

test("no hop-by-hop header leaves, from fetch(), a result or staging", async () => {
  const upstream = await listen(
    createServer(
      (_, response) =>
        response.setHeader("connection", "keep-alive, X-Hop").setHeader("x-hop", "1").write("a") && response.end("b"),
    ),
  );
  const fetched = await send(behindHttp(() => fetch(upstream.url))).finally(upstream.stop);
  expect([Object.keys(fetched.headers).sort(), fetched.body]).toEqual([["content-type", "date"], "ab"]);
  const handler = behindHttp(
    ({ response }) =>
      response.setHeader("Upgrade", "h2c") ?? { statusCode: 200, headers: { "Transfer-Encoding": "chunked", TE: "x" } },
  );
  expect((await send(handler)).headers).toEqual({});
});

test.each([
  [throwing(new Error("boom")), "public, max-age=60", {}],
  [() => ({ statusCode: 503, headers: { etag: '"own"' } }), "s-maxage=60", { etag: '"own"' }],
  [() => 1n, "private, No-Store", { "cache-control": "no-store" }],
])("a 5xx drops what was staged for caches (%#)", async (finish, cacheControl, kept) => {
  const staged = {
    "cache-control": cacheControl,
    etag: '"a"',
    expires: "x",
    "last-modified": "x",
    "content-range": "x",
    "accept-ranges": "bytes",
  };
  const handler = behindHttp(
    ({ response }) => Object.entries(staged).map((pair) => response.setHeader(...pair)) && finish(),
  );
  const { "content-type": _, ...headers } = (await send(handler)).headers;
  expect(headers).toEqual(kept);
});

test.each([
  ["location", "/wiki/大豆?q=é%20a", "/wiki/%E5%A4%A7%E8%B1%86?q=%C3%A9%20a"],
  [
    "content-disposition",
    'attachment; filename="報告 (1).pdf"',
    `attachment; filename="__ (1).pdf"; filename*=UTF-8''%E5%A0%B1%E5%91%8A%20%281%29.pdf`,
  ],
  [
    "content-disposition",
    "inline; FileName=reçu.pdf; size=1",
    `inline; filename="recu.pdf"; filename*=UTF-8''re%C3%A7u.pdf; size=1`,
  ],
  [
    "content-disposition",
    `attachment; filename="é"; filename*=UTF-8''%C3%A9`,
    `attachment; filename="e"; filename*=UTF-8''%C3%A9`,
  ],
  ["content-disposition", 'attachment; filename="a b.pdf"', 'attachment; filename="a b.pdf"'],
])("%s: %s leaves in ASCII", async (name, value, expected) => {
  expect(await headersOf({ [name]: value })).toEqual({ [name]: expected });
});

test.each([
  [["/login?next=/a b&c=%2F"], 302, "/login?next=/a%20b&c=%2F"],
  [[new URL("https://a.example/é"), 308], 308, "https://a.example/%C3%A9"],
  [["/100%\r\nSet-Cookie: a=1", 303], 303, "/100%25%0D%0ASet-Cookie:%20a=1"],
  [["/\\evil.example"], 302, "/%5Cevil.example"],
])("redirect(%j) is a %i", async (parameters, status, location) => {
  expect(await returning(redirect(...parameters))).toMatchObject({ status, headers: { location }, body: "" });
});

test("redirect refuses what is none", () => {
  expect(() => redirect(301, "/")).toThrow("location must be");
  expect(() => redirect("/", 200)).toThrow("status must be");
});

test.each([
  [{ maxAge: 3599.5 }, "Max-Age=3600"],
  [{ maxAge: 0.2 }, "Max-Age=1"],
  [{ maxAge: "60" }, "Max-Age=60"],
  [{ maxAge: 1e21 }, "Max-Age=1000000000000000000000"],
  [{ expires: new Date(8.64e15) }, "Expires=Fri, 31 Dec 9999 00:00:00 GMT"],
  [{ expires: "Wed, 21 Oct 2015 07:28:00 GMT" }, "Expires=Wed, 21 Oct 2015 07:28:00 GMT"],
  ...[Number.NaN, Number.POSITIVE_INFINITY, "1h", true].map((maxAge) => [{ maxAge }, undefined]),
  ...[new Date(Number.NaN), 1.7e12, "tomorrow"].map((expires) => [{ expires }, undefined]),
])("the lifetime %p is %p", async (options, attribute) => {
  const { status, cookies } = await send(behindHttp(({ response }) => response.setCookie("a", "1", options)));
  expect([status, cookies]).toEqual(attribute ? [204, [`a=1; ${attribute}`]] : [500, []]);
});

test("every registered status has a title of its own", async () => {
  const registered = Object.keys(STATUS_CODES)
    .map(Number)
    .filter((status) => status >= 400 && status !== 509);
  for (const status of registered) {
    expect((await returning(new HttpError(status))).json().title).not.toMatch(/^(Client|Server) Error$/);
  }
});

describe("a stream under buffered http()", () => {
  test("that fails before it is read is a logged 500", async () => {
    const handler = behindHttp(() => createReadStream("/no/such/file"), [{ postHandle: () => sleep(30) }]);
    expect([(await send(handler)).status, printed(logged)]).toEqual([500, expect.stringContaining("ENOENT")]);
  });

  test.each([
    ["a postHandle throws", (stream) => [() => stream, [{ postHandle: throwing(new HttpError(409)) }]]],
    ["a hook replaces it", (stream) => [() => ({ statusCode: 200, body: stream }), [{ beforeSend: () => 1 }]]],
    ["a hook gave it", (stream) => [() => 1, [{ beforeSend: () => 1 }, { postHandle: () => stream }]]],
    ["its headers cannot be sent", (stream) => [() => ({ statusCode: 200, headers: { a: "\n" }, body: stream }), []]],
    ["it never ends", (stream) => [() => stream, []]],
    ["it comes after the deadline", (stream) => [() => sleep(50).then(() => stream), []]],
  ])("is closed when %s", async (_, arrange) => {
    const stream = new Readable({ read() {} });
    const closed = new Promise((resolve) => stream.on("close", resolve));
    await send(behindHttp(...arrange(stream)), {}, shortOfTime);
    await closed;
    expect(stream.destroyed).toBe(true);
  });
});

test.each([
  [() => 1n, {}, "resolved", "TypeError"],
  [() => "x".repeat(7_000_000), {}, "resolved", "RangeError"],
  [() => new Readable({ read() {} }), shortOfTime, "timed-out", "DeadlineError"],
])("a failure while rendering shows in the invocation and the log (%#)", async (handler, options, outcome, name) => {
  const seen = {};
  const list = [
    requestLog({ write: (_level, _message, fields) => Object.assign(seen, { outcome: fields.outcome }) }),
    { afterCompletion: ({ error }) => Object.assign(seen, { name: error.name }) },
    http(),
  ];
  await send(withInterceptors(handler, list), {}, options);
  expect(seen).toEqual({ outcome, name });
});

describe("formatProblem", () => {
  const formatProblem = ({ status, detail, issues }, { state }) => ({
    code: status,
    detail,
    fields: issues?.length,
    via: state.request.method,
  });
  const api = router([http({ formatProblem })])
    .get("/crash", throwing(new Error("secret")))
    .get("/render", () => 1n)
    .get("/large", () => "x".repeat(7_000_000))
    .get("/slow", never)
    .get("/login", never, [bearerAuth({ verify() {} })])
    .get("/body", never, [jsonBody(z.string())]);

  test.each(
    [
      ["GET /crash", { code: 500 }],
      ["GET /render", { code: 500 }],
      ["GET /large", { code: 500 }],
      ["GET /slow", { code: 504 }],
      ["GET /login", { code: 401, detail: "A bearer token is required" }, { "www-authenticate": "Bearer" }],
      ["GET /body", { code: 422, detail: "The request does not match its schema", fields: 1 }],
      ["GET /none", { code: 404, detail: "No route matches this path" }],
      ["PUT /crash", { code: 405, detail: "This path does not take this method" }, { allow: "GET, HEAD" }],
    ].map(([line, body, headers = {}]) => [line, body, headers]),
  )("shapes %s, and changes nothing else", async (line, body, headers) => {
    const [method, path] = line.split(" ");
    const response = await send(api.handler, { method, path }, body.code === 504 ? shortOfTime : {});
    expect([response.status, response.json()]).toEqual([body.code, { ...body, via: method }]);
    expect(response.headers).toEqual({ "content-type": "application/json", ...headers });
    expect(logged).toHaveBeenCalledTimes(body.code >= 500 ? 1 : 0);
  });

  const formatted = (format) => send(withInterceptors(throwing(new HttpError(404)), [http({ formatProblem: format })]));

  test("may extend the problem, give text, and be async", async () => {
    const extended = await formatted(async (problem) => ({ ...problem, id: 1 }));
    expect([extended.headers["content-type"], extended.json().id]).toEqual(["application/problem+json", 1]);
    expect(await formatted(({ title }) => title)).toMatchObject({
      body: "Not Found",
      headers: { "content-type": "text/plain; charset=utf-8" },
    });
  });

  test.each([[throwing(new Error("bug"))], [() => {}], [() => ({ n: 1n })]])(
    "that fails is logged, and the problem leaves (%#)",
    async (format) => {
      expect((await formatted(format)).json()).toMatchObject({ status: 404, title: "Not Found" });
      expect(printed(logged)).toContain("formatProblem failed");
    },
  );

  test("that gives too much still ends in a 500", async () => {
    expect((await formatted(() => "x".repeat(7_000_000))).status).toBe(500);
  });
});

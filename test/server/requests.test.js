import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { bearerAuth } from "lambda-interceptors/http";
import { requestListener, serve } from "lambda-interceptors/server";
import { freePort, listen } from "../../scripts/local/loopback.js";
import { never, printed, silence, throwing } from "../support/chain.js";
import { behindHttp } from "../support/http.js";
import { exchange, head, open, useServers } from "../support/served.js";

const start = useServers();
const bodyOf = (answer) => JSON.parse(answer.split("\r\n\r\n")[1]);
afterEach(() => {
  delete process.env.AWS_LAMBDA_HTTP_ENDPOINT;
});

test("a request becomes a Function URL's event", async () => {
  const server = await start(async (event) => event);
  const headers = [
    "X-A: 1",
    "x-a: 2",
    "Cookie: a=1; b=2",
    "Cookie: c=3",
    "Content-Type: text/plain",
    "Content-Length: 2",
  ];
  expect(bodyOf(await exchange(server, `${head("PUT http://a/a%2Fb%20c?q=1&q=a+b", ...headers)}hi`))).toMatchObject({
    version: "2.0",
    rawPath: "/a%2Fb%20c",
    rawQueryString: "q=1&q=a+b",
    queryStringParameters: { q: "1,a b" },
    headers: { "x-a": "1,2" },
    cookies: ["a=1", "b=2", "c=3"],
    requestContext: {
      domainName: "a",
      http: { method: "PUT", path: "/a/b c" },
      time: expect.stringMatching(/^\d\d\/\w{3}\/\d{4}:/),
    },
    body: "hi",
    isBase64Encoded: false,
  });
});

test("text that is not UTF-8 keeps its bytes, and a guard sees a repeated header", async () => {
  const server = await start(behindHttp(({ request }) => [...request.bytes()], [bearerAuth({ verify: () => ({}) })]));
  const headers = ["Content-Type: text/plain", "Content-Length: 1", "Authorization: Bearer a"];
  expect(bodyOf(await exchange(server, `${head("POST /", ...headers)}\xe9`))).toEqual([0xe9]);
  expect(bodyOf(await exchange(server, `${head("POST /", ...headers, "Authorization: Bearer b")}.`)).status).toBe(401);
});

describe("the context and the caller", () => {
  const describing = behindHttp(({ request }, { context }) => ({
    ...context,
    remainingMs: context.getRemainingTimeInMillis(),
    ip: request.ip,
    host: request.header("x-forwarded-host"),
  }));
  const forwarded = head(
    "GET /",
    "X-Forwarded-For: 6.6.6.6, 203.0.113.7",
    "X-Forwarded-Host: b",
    "lambda-web-request-id: id-1",
  );

  test("off Lambda, it listens on loopback and believes no forwarded header", async () => {
    const server = await start(describing);
    const seen = bodyOf(await exchange(server, forwarded));
    expect([server.url, seen.ip, seen.host]).toEqual([
      expect.stringMatching(/^http:\/\/127\.0\.0\.1:\d+$/),
      "127.0.0.1",
      undefined,
    ]);
    expect(seen.remainingMs).toBeGreaterThan(20_000);
    const [first, second] = [
      bodyOf(await exchange(server, head("GET /"))),
      bodyOf(await exchange(server, head("GET /"))),
    ];
    expect([first.awsRequestId === second.awsRequestId, first.functionName]).toEqual([false, "function"]);
  });

  test("on Lambda, it listens where it is told, and the last forwarded address is the caller's", async () => {
    process.env.AWS_LAMBDA_HTTP_ENDPOINT = `127.0.0.1:${await freePort()}`;
    const server = await start(describing, { functionName: "shop", timeoutMs: 5000 });
    const seen = bodyOf(await exchange(server, forwarded));
    expect(server.url).toBe(`http://${process.env.AWS_LAMBDA_HTTP_ENDPOINT}`);
    expect(seen).toMatchObject({ awsRequestId: "id-1", functionName: "shop", ip: "203.0.113.7" });
    expect(seen.remainingMs).toBeLessThanOrEqual(5000);
  });
});

test.each([
  [{ a: 1 }, 200, '{"a":1}'],
  ["text", 200, "text"],
  [undefined, 200, "null"],
  [{ statusCode: 201, headers: { "Content-Length": 99, "Transfer-Encoding": "chunked" }, body: "é" }, 201, "é"],
])("without http(), the result %j is sent as a Function URL would", async (result, status, body) => {
  const response = await fetch((await start(async () => result)).url);
  expect([response.status, response.headers.get("content-type"), await response.text()]).toEqual([
    status,
    "application/json",
    body,
  ]);
});

test("a header outside Latin-1 goes as UTF-8", async () => {
  const server = await start(behindHttp(() => ({ statusCode: 200, headers: { "x-name": "報告" }, body: "é" })));
  expect(await exchange(server, head("GET /"))).toMatch(/x-name: 報告\r\n.*\r\né$/s);
});

test.each([
  ["rejects", () => Promise.reject(new Error("secret")), "secret"],
  ["throws", throwing("secret"), "secret"],
  ["hangs", never, "still running at its timeout"],
  ["gives a line break in a header", () => ({ statusCode: 200, headers: { a: "secret\r\nb: c" } }), "line break"],
  ["gives a bad header name", () => ({ statusCode: 204, headers: { "a b": "c" } }), "not allowed"],
  ["gives no final status", () => ({ statusCode: 101 }), "final response"],
  ["gives what JSON cannot hold", () => ({ n: 1n }), "BigInt"],
])("a handler that %s is a logged 502, each time", async (_, handler, logged) => {
  const errors = silence();
  const server = await start(handler, { timeoutMs: 200 });
  for (const answer of [await exchange(server, head("GET /")), await exchange(server, head("GET /"))]) {
    expect([answer.split("\r\n")[0], bodyOf(answer)]).toEqual([
      "HTTP/1.1 502 Bad Gateway",
      { type: "about:blank", title: "Bad Gateway", status: 502 },
    ]);
  }
  expect([errors.mock.calls.length, printed(errors)]).toEqual([2, expect.stringContaining(logged)]);
});

test.each([
  ["garbage", "\x16\x03\x01garbage\r\n\r\n", 400],
  ["a target that is no path", head("OPTIONS *"), 400],
  ["two lengths", head("POST /", "Content-Length: 1", "Content-Length: 2"), 400],
  ["a bad chunk", `${head("POST /", "Transfer-Encoding: chunked")}zz\r\n`, 400],
  ["a head that never ends", "GET / HTTP/1.1\r\nHost: a\r\n", 408],
  ["a body that never ends", `${head("POST /", "Content-Length: 9")}a`, 408],
  ["a declared body over the limit", head("POST /", "Content-Length: 6291457"), 413],
  ["one that asks first", head("POST /", "Content-Length: 6291457", "Expect: 100-continue"), 413],
])("%s is refused without running the handler", async (_, bytes, status) => {
  let runs = 0;
  const server = await start(() => ++runs, { timeoutMs: 200 });
  expect(await exchange(server, bytes)).toMatch(new RegExp(`^HTTP/1.1 ${status} `));
  expect(bodyOf(await exchange(server, head("GET /")))).toBe(1);
});

test("a body at the limit passes, and a client that sends more can read its 413", async () => {
  const { url } = await start(behindHttp(({ request }) => request.size));
  const post = (body) => fetch(url, { method: "POST", body, duplex: "half" });
  expect(await (await post(Buffer.alloc(6_291_456))).json()).toBe(6_291_456);
  const large = Buffer.alloc(20_000_000);
  expect([(await post(large)).status, (await post(new Blob([large]).stream())).status]).toEqual([413, 413]);
});

test("a client that asks first is told to go on, and one that leaves midway runs nothing", async () => {
  const bodies = [];
  const server = await start((event) => bodies.push(event.body));
  const asking = head("POST /", "Content-Type: text/plain", "Content-Length: 2", "Expect: 100-continue");
  const [leaving, staying] = [open(server, asking), open(server, asking)];
  await Promise.all([once(leaving, "data"), once(staying, "data")]);
  await once(leaving.end("a").resume(), "close");
  staying.write("ab");
  expect([await text(staying), bodies]).toEqual([expect.stringContaining("200 OK"), ["ab"]]);
});

test("requestListener does the same for a server of one's own, unless that has read the body", async () => {
  const errors = silence();
  const listener = requestListener(behindHttp(({ request }) => request.text()));
  const own = await listen(
    createServer(async (request, response) => {
      if (request.url === "/parsed") await text(request);
      listener(request, response);
    }),
  );
  const post = (path) => fetch(own.url + path, { method: "POST", body: "hi" });
  expect([await (await post("/")).text(), (await post("/parsed")).status]).toEqual(["hi", 502]);
  expect(printed(errors)).toContain("remove the body parser");
  await own.stop();
});

test("mistakes reject", async () => {
  const { url } = await start(() => 1);
  await expect(serve(() => 1, { port: Number(new URL(url).port) })).rejects.toThrow("EADDRINUSE");
  await expect(serve({ handler() {} })).rejects.toThrow("for a router, give its handler");
  await expect(serve(() => 1, { timeout: 1 })).rejects.toThrow("unknown option timeout");
  process.env.AWS_LAMBDA_HTTP_ENDPOINT = "nowhere";
  await expect(serve(() => 1)).rejects.toThrow("must be host:port");
});

// Each moment at which a client can leave or the server can close, for buffered and streamed answers.
import { once } from "node:events";
import { setTimeout as sleepUnlessAborted } from "node:timers/promises";
import { jest } from "@jest/globals";
import { withInterceptors } from "lambda-interceptors";
import { http } from "lambda-interceptors/http";
import { idempotent, memoryStore } from "lambda-interceptors/idempotency";
import { requestLog } from "lambda-interceptors/observability";
import { withStreamingInterceptors } from "lambda-interceptors/stream";
import { cleanup, never, silence, sleep, throwing, until } from "../support/chain.js";
import { head, open, useServers } from "../support/served.js";

const start = useServers();
let lines;
const logging = requestLog({ write: (level, _message, fields) => lines.push({ level, ...fields }) });
beforeEach(() => {
  lines = [];
  silence();
});

/** All that a socket still gets, and whether it ends with a reset. */
const rest = (socket) =>
  new Promise((resolve) => {
    let size = 0;
    socket.on("data", (chunk) => (size += chunk.length)).resume();
    socket.on("close", (wasReset) => resolve({ size, wasReset }));
  });

describe.each([
  ["buffered", withInterceptors],
  ["streamed", withStreamingInterceptors],
])("a %s answer's client leaves", (kind, wrap) => {
  /** Sends a request whose client leaves at one moment, and then the same request again. */
  async function leavingAt(moment, answer = () => "paid") {
    let runs = 0;
    let signal;
    async function reach(now) {
      if (now !== moment || signal.aborted || lines.length > 0) return;
      socket.destroy();
      await once(signal, "abort");
    }
    const inner = memoryStore();
    const store = {
      claim: (...given) => inner.claim(...given).finally(() => reach("the claim")),
      complete: (...given) => inner.complete(...given),
      release: (...given) => inner.release(...given),
    };
    const watching = {
      preHandle(invocation) {
        signal = invocation.signal;
        return reach("a preHandle").then(() => true);
      },
      beforeSend: () => reach("a beforeSend"),
    };
    async function charge() {
      runs++;
      await reach("the handler");
      return answer();
    }
    const server = await start(wrap(charge, [logging, http(), watching, idempotent({ store, key: () => "k" })]));
    const socket = open(server, head("POST /"));
    await until(() => lines.some(({ outcome }) => outcome));
    const { level, outcome } = lines.at(-1);
    return { level, outcome, retry: (await fetch(server.url, { method: "POST" })).status, runs };
  }

  test.each(["a preHandle", "the claim", "the handler", "a beforeSend"])(
    "during %s, and its retry gets the one answer",
    async (moment) => {
      expect(await leavingAt(moment)).toEqual({ level: "info", outcome: "disconnected", retry: 200, runs: 1 });
      expect(console.error).not.toHaveBeenCalled();
    },
  );

  test("during a handler that gives a Response, which does not run again", async () => {
    // A stream that is sent as it comes cannot be kept, so there the retry is refused.
    const retry = kind === "buffered" ? 200 : 409;
    expect(await leavingAt("the handler", () => Response.json({ paid: true }))).toMatchObject({ retry, runs: 1 });
  });

  test("and a bug that comes to light afterwards is still an error", async () => {
    expect(await leavingAt("the handler", throwing(new Error("a bug")))).toMatchObject({ level: "error", runs: 2 });
  });

  test("in the middle of its own body, and no handler runs", async () => {
    const handler = jest.fn();
    const server = await start(wrap(handler, [http()]));
    await rest(open(server, `${head("POST /", "Content-Length: 9")}abc`).end());
    await server.close();
    expect(handler).not.toHaveBeenCalled();
  });

  test("while the answer's body is being made, which is no error", async () => {
    async function* ticks(_event, _context, { signal }) {
      yield "first";
      socket.destroy();
      await sleepUnlessAborted(5000, undefined, { signal });
    }
    const socket = open(await start(wrap(ticks, [logging, http()])), head("GET /"));
    await until(() => lines.length > 0);
    expect(lines).toMatchObject([{ level: "info", outcome: "disconnected" }]);
    expect(console.error).not.toHaveBeenCalled();
  });

  test("as soon as it has the declared length, which is a success", async () => {
    async function* file() {
      yield "hello";
      await sleep(100);
    }
    const answer = () => ({ statusCode: 200, headers: { "content-length": "5" }, body: file() });
    const socket = open(await start(wrap(answer, [logging, http()])), "GET / HTTP/1.1\r\nHost: a\r\n\r\n");
    socket.on("data", (chunk) => `${chunk}`.endsWith("hello") && socket.end());
    await until(() => lines.length > 0);
    expect(lines).toMatchObject([{ outcome: "handled", status: 200 }]);
  });
});

describe.each([
  ["buffered", withInterceptors],
  ["streamed", withStreamingInterceptors],
])("a %s answer", (_, wrap) => {
  test("that is on its way when the server closes arrives whole", async () => {
    const size = 6_000_000;
    const server = await start(wrap(() => "x".repeat(size), [http()]));
    const socket = open(server, "GET / HTTP/1.1\r\nHost: a\r\n\r\n");
    await once(socket, "readable");
    server.close();
    expect((await rest(socket)).size).toBeGreaterThan(size);
  });

  test("whose pieces are always ready leaves turns for others", async () => {
    let hasHadTurn = false;
    async function* rows() {
      setImmediate(() => (hasHadTurn = true));
      for (let made = 0; !hasHadTurn && made < 2_000_000; made++) yield "";
      yield `${hasHadTurn}`;
    }
    expect(await (await fetch((await start(wrap(rows, [http()]))).url)).text()).toBe("true");
  });
});

test.each([
  ["fails", () => throwing(new Error("down"))(), {}],
  ["outlasts the deadline", never, { timeoutMs: 400 }],
  ["is running when the server closes", (server) => void server.close() ?? never(), {}],
])("over HTTP/1.0, a stream that %s ends with a reset, after cleanup", async (_, then, options) => {
  const done = cleanup();
  async function* rows() {
    yield "first";
    await sleep(20);
    await then(server);
  }
  const server = await start(withStreamingInterceptors(rows, [done, http()]), options);
  expect((await rest(open(server, "GET / HTTP/1.0\r\n\r\n"))).wasReset).toBe(true);
  expect((await done.ran).error).toBeDefined();
});

test("off Lambda, a client cannot choose the request id", async () => {
  const { url } = await start((_event, { awsRequestId }) => ({ awsRequestId }));
  expect(await (await fetch(url, { headers: { "lambda-web-request-id": "mine" } })).text()).not.toContain("mine");
});

test("on Lambda, it takes as many headers as Lambda lets through", async () => {
  jest.replaceProperty(process, "env", { ...process.env, AWS_LAMBDA_HTTP_ENDPOINT: "127.0.0.1:0" });
  const { url } = await start(() => "ok");
  expect((await fetch(url, { headers: { cookie: `a=${"b".repeat(128 * 1024 - 100)}` } })).status).toBe(200);
});

import { once } from "node:events";
import { Readable } from "node:stream";
import { withInterceptors } from "lambda-interceptors";
import { HttpError, http } from "lambda-interceptors/http";
import { idempotent, memoryStore } from "lambda-interceptors/idempotency";
import { withStreamingInterceptors } from "lambda-interceptors/stream";
import { cleanup, never, printed, silence, sleep, throwing } from "../support/chain.js";
import { head, open, useServers } from "../support/served.js";

const start = useServers();
const streaming = (handler, ...list) => withStreamingInterceptors(handler, [...list, http()]);

test("the head and each piece arrive before the next is made", async () => {
  const source = new Readable({ read() {} });
  const { url } = await start(streaming(() => ({ statusCode: 201, cookies: ["a=1", "b=2"], body: source })));
  const response = await fetch(url);
  expect([response.status, response.headers.getSetCookie()]).toEqual([201, ["a=1", "b=2"]]);
  const reader = response.body.getReader();
  for (const piece of ["one", "two"]) {
    source.push(piece);
    expect(Buffer.from((await reader.read()).value).toString()).toBe(piece);
  }
  source.push(null);
  expect((await reader.read()).done).toBe(true);
});

test("HEAD, an empty body and a refusal all end", async () => {
  const statusOf = async (handler, method) => {
    const response = await fetch((await start(streaming(handler))).url, { method });
    return [response.status, (await response.text()).length > 0];
  };
  expect([
    await statusOf(() => "a", "HEAD"),
    await statusOf(() => {}),
    await statusOf(throwing(new HttpError(403))),
  ]).toEqual([
    [200, false],
    [204, false],
    [403, true],
  ]);
});

test("a client that does not read holds the source back, and by leaving closes it", async () => {
  const errors = silence();
  const done = cleanup();
  let made = 0;
  let isSourceClosed = false;
  async function* endless() {
    try {
      for (; ; made++) yield Buffer.alloc(1_000_000);
    } finally {
      isSourceClosed = true;
    }
  }
  const socket = open(await start(streaming(endless, done)), head("GET /"));
  await once(socket, "readable");
  await sleep(300);
  expect(made).toBeLessThan(50);
  socket.destroy();
  const { signal, error } = await done.ran;
  expect([signal.aborted, error.name, isSourceClosed, printed(errors)]).toEqual([
    true,
    "ConnectionClosedError",
    true,
    "",
  ]);
});

test("a client that leaves a buffered handler fires its signal, and its retry can run", async () => {
  silence();
  const done = cleanup();
  let runs = 0;
  let socket;
  async function handler(_event, _context, { signal }) {
    if (++runs > 1) return "retried";
    socket.destroy();
    await once(signal, "abort");
    throw signal.reason;
  }
  const server = await start(
    withInterceptors(handler, [done, http(), idempotent({ store: memoryStore(), key: () => 1 })]),
  );
  socket = open(server, head("GET /"));
  expect((await done.ran).error.name).toBe("ConnectionClosedError");
  expect(await (await fetch(server.url)).text()).toBe("retried");
});

async function* after(then) {
  yield "first";
  await then();
}

test.each([
  ["fails", () => after(throwing(new Error("down")))],
  ["outlasts the deadline", () => after(never)],
  ["is shorter than it says", () => ({ statusCode: 200, headers: { "content-length": 99 }, body: after(() => {}) })],
  ["is longer than it says", () => ({ statusCode: 200, headers: { "content-length": 2 }, body: after(() => {}) })],
])("a stream that %s cannot pass for a whole one", async (_, handler) => {
  const errors = silence();
  const done = cleanup();
  const { url } = await start(streaming(handler, done), { timeoutMs: 400 });
  await expect(fetch(url).then((response) => response.text())).rejects.toThrow();
  expect((await done.ran).error).toBeDefined();
  expect(errors).toHaveBeenCalled();
});

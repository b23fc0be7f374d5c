import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { withInterceptors } from "lambda-interceptors";
import { http } from "lambda-interceptors/http";
import { cleanup, never, silence, sleep } from "../support/chain.js";
import { root } from "../support/process.js";
import { open, useServers } from "../support/served.js";

const start = useServers();

test.each([
  ["ends in time gets its answer", () => sleep(100), 204],
  ["hangs gets a 504", never, 504],
])("on close, a request that %s, and its cleanup runs", async (_, work, status) => {
  silence();
  let isCleaned = false;
  let closed;
  const slowCleanup = { afterCompletion: () => sleep(20).then(() => (isCleaned = true)) };
  function handler() {
    closed = server.close();
    return work();
  }
  const server = await start(withInterceptors(handler, [slowCleanup, http()]));
  const response = await fetch(server.url);
  await closed;
  expect([response.status, response.headers.get("connection"), isCleaned]).toEqual([status, "close", true]);
  await expect(fetch(server.url)).rejects.toThrow();
});

test("close waits for the cleanup of a request whose client has left", async () => {
  const done = cleanup();
  let isCleaned = false;
  done.ran.then(() => (isCleaned = true));
  let socket;
  const server = await start(withInterceptors(() => socket.destroy() && sleep(200), [done]));
  socket = open(server, "GET / HTTP/1.1\r\nHost: a\r\n\r\n");
  await once(socket, "close");
  await server.close();
  expect(isCleaned).toBe(true);
});

test("idle and half-open connections do not hold close up, and no listener is left", async () => {
  const listeners = process.listenerCount("SIGTERM");
  const server = await start(() => 1);
  const half = open(server, "GET / HT").resume();
  await fetch(server.url);
  await Promise.all([server.close(), server.close(), new Promise((resolve) => half.on("close", resolve))]);
  expect(process.listenerCount("SIGTERM")).toBe(listeners);
});

test("SIGTERM cleans up and ends the process, which has never loaded fetch", async () => {
  const source = `import { withInterceptors } from "lambda-interceptors";
    import { http } from "lambda-interceptors/http";
    import { serve } from "lambda-interceptors/server";
    setInterval(() => {}, 1000);
    const afterCompletion = () => console.error("Loaded", process.moduleLoadList.filter((name) => /undici/.test(name)));
    const handler = () => new Promise(() => process.kill(process.pid, "SIGTERM"));
    console.log((await serve(withInterceptors(handler, [{ afterCompletion }, http()]), { port: 0 })).url);`;
  const child = spawn(process.execPath, ["--input-type=module", "-e", source], {
    cwd: root,
    env: { ...process.env, FORCE_COLOR: "0" },
  });
  const [ended, logged] = [once(child, "close"), text(child.stderr)];
  const [url] = await once(child.stdout.setEncoding("utf8"), "data");
  expect([(await fetch(url.trim())).status, await ended]).toEqual([504, [0, null]]);
  expect(await logged).toContain("Loaded []");
});

import { once } from "node:events";
import { createServer } from "node:http";

/** Starts a server on a loopback port, by default a free one. Gives its URL and a way to stop it. */
export async function listen(server, port = 0) {
  await once(server.listen(port, "127.0.0.1"), "listening");
  return {
    server,
    url: `http://127.0.0.1:${server.address().port}`,
    stop() {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      return closed;
    },
  };
}

/** A loopback port that was free a moment ago. */
export async function freePort() {
  const { url, stop } = await listen(createServer());
  await stop();
  return Number(new URL(url).port);
}

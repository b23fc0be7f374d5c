import { once } from "node:events";
import { request } from "node:http";
import { connect } from "node:net";
import { buffer, text } from "node:stream/consumers";
import { serve } from "lambda-interceptors/server";
import { httpEvent, readResponse } from "lambda-interceptors/testing";

/** Gives a way to start servers on free ports, which are closed after each test. Call it at the top level. */
export function useServers() {
  const servers = [];
  afterEach(() => Promise.all(servers.splice(0).map((server) => server.close())));
  return async (handler, options) => {
    servers.push(await serve(handler, { port: 0, ...options }));
    return servers.at(-1);
  };
}

/** Opens a connection, and writes these bytes to it. */
export function open({ url }, bytes) {
  const socket = connect(new URL(url).port, "127.0.0.1").on("error", () => {});
  socket.write(bytes, "latin1");
  return socket;
}

/** All that a server says to these bytes, until it closes the connection. */
export const exchange = (server, bytes) => text(open(server, bytes));

/** The head of a request that ends its connection. */
export const head = (line, ...headers) =>
  [`${line} HTTP/1.1`, "Host: a", "Connection: close", ...headers, "\r\n"].join("\r\n");

/** Like `send`, but through `serve` and a socket. The headers that only describe the transport are left out. */
export async function sendOverSocket(handler, init, { context } = {}) {
  const { rawPath, rawQueryString, headers, requestContext, body = "", isBase64Encoded } = httpEvent(init);
  const server = await serve(handler, { port: 0, timeoutMs: context ? 400 : 6000 });
  try {
    const sent = request(server.url, {
      method: requestContext.http.method,
      path: `${rawPath}?${rawQueryString}`,
      headers,
    });
    const [response] = await once(sent.end(Buffer.from(body, isBase64Encoded ? "base64" : "utf8")), "response");
    const { connection: _, "keep-alive": __, "content-length": ___, ...received } = response.headers;
    if (Date.now() - Date.parse(received.date) < 60_000) delete received.date;
    return readResponse({ statusCode: response.statusCode, headers: received, body: await buffer(response) });
  } finally {
    await server.close();
  }
}

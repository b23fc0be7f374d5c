import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { httpEvent, invokeStreaming } from "lambda-interceptors/testing";
import { listen } from "./loopback.js";

/** Serves a streaming handler, which serverless-offline cannot. The response is sent when it is complete. */
export function startFunctionUrl(handler) {
  const server = createServer(async (request, response) => {
    try {
      const { method, url: path, headers } = request;
      const event = httpEvent({ source: "function-url", method, path, headers, body: await buffer(request) });
      const answer = await invokeStreaming(handler, event, { timeoutMs: 120_000 });
      response.writeHead(answer.status, { ...answer.headers, "set-cookie": answer.cookies }).end(answer.bytes);
    } catch (error) {
      console.error(error);
      response.writeHead(502).end();
    }
  });
  return listen(server);
}

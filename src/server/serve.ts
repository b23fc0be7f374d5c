import type { IncomingMessage, Server, ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { printable } from "../engine/outcome/describe-error.js";
import { aCount, aString } from "../utils/options.js";
import { within } from "../utils/within.js";
import { lambdaEndpoint } from "./lambda-endpoint.js";
import { type ListenerOptions, type ServedHandler, settingsFor } from "./listener.js";
import { declaresTooMuch } from "./read-body.js";
import { ServedRequest } from "./served-request.js";
import { closeOnSigterm } from "./sigterm.js";

/** Options for `serve`. On Lambda, the address that it gives wins over `port` and `host`. */
export interface ServeOptions extends ListenerOptions {
  /** Default 3000. With 0, a free one. */
  port?: number | undefined;
  /** Default 127.0.0.1. */
  host?: string | undefined;
}

/** A server that is listening. */
export interface RunningServer {
  /** With no slash at its end. */
  url: string;
  /** Stops accepting, and resolves when the requests in flight have answered and cleaned up: within one second. */
  close(): Promise<void>;
}

/** The timeout for requests in flight when closing, with room to spare in the second that Lambda allows. */
const closingMs = 850;

/** Longer than a proxy's usual minute, so that the proxy never reuses a connection that is being closed. */
const keepAliveTimeout = 75_000;

/** Lambda lets 128 KiB through, and adds headers of its own. Node takes 16 KiB by default. */
const maxHeaderBytesOnLambda = 144 * 1024;

function listen(server: Server, port: number, host: string | undefined): Promise<string> {
  return new Promise((resolve, reject) => {
    server.once("error", reject).listen({ port, host }, () => {
      server.off("error", reject).on("error", (error) => console.error("The server failed:", printable(error)));
      const bound = server.address() as AddressInfo;
      resolve(`http://${bound.family === "IPv6" ? `[${bound.address}]` : bound.address}:${bound.port}`);
    });
  });
}

/**
 * Serves a buffered or streaming handler over HTTP, each request as a Function URL's event: as a Lambda Web Function, or on
 * your own machine. SIGTERM closes it.
 *
 * @example
 * const { url } = await serve(api.handler, { port: 3000 });
 */
export async function serve(handler: ServedHandler, options: ServeOptions = {}): Promise<RunningServer> {
  const settings = settingsFor("serve", handler, options, { port: aCount, host: aString });
  const { port = 3000, host } = lambdaEndpoint() ?? { ...options, host: options.host ?? "127.0.0.1" };
  const inFlight = new Set<ServedRequest>();
  let closing: { timeoutAt: number; onIdle(): void } | undefined;
  let closed: Promise<void> | undefined;

  function accept(request: IncomingMessage, response: ServerResponse): void {
    const served = new ServedRequest(request, response, settings, () => {
      inFlight.delete(served);
      if (inFlight.size === 0) closing?.onIdle();
    });
    inFlight.add(served);
    if (closing) served.cutShort(closing.timeoutAt);
    served.start();
  }

  // An import of node:http would load Node's fetch. The body's time is bounded by each request's own timer.
  const server = process
    .getBuiltinModule("node:http")
    .createServer(
      {
        keepAliveTimeout,
        headersTimeout: settings.timeoutMs,
        requestTimeout: 0,
        connectionsCheckingInterval: 1000,
        maxHeaderSize: settings.isOnLambda ? maxHeaderBytesOnLambda : undefined,
      },
      accept,
    )
    .on("checkContinue", (request, response) => {
      if (!declaresTooMuch(request)) response.writeContinue();
      accept(request, response);
    });

  async function shutDown(): Promise<void> {
    // The HTTP server's own close() would also cut off answers that are written but have not all left.
    const { close: stopAccepting } = process.getBuiltinModule("node:net").Server.prototype;
    const stopped = new Promise((resolve) => stopAccepting.call(server, resolve));
    const timeoutAt = Date.now() + closingMs;
    const idle = new Promise<void>((onIdle) => {
      closing = { timeoutAt, onIdle };
    });
    for (const served of inFlight) served.cutShort(timeoutAt);
    if (inFlight.size > 0) await within(closingMs + 25, idle);
    server.close().closeAllConnections();
    await within(25, stopped);
    forgetSigterm();
  }

  function close(): Promise<void> {
    closed ??= shutDown();
    return closed;
  }

  const url = await listen(server, port, host);
  const forgetSigterm = closeOnSigterm(close);
  return { url, close };
}

import { ignore } from "../utils/awaitable.js";
import { within } from "../utils/within.js";

/** Where a `pg` client is connected, and how Postgres knows it. */
interface Backend {
  host?: string;
  port?: number;
  processID?: number | null;
  secretKey?: number | null;
}

const cancelRequestCode = 80_877_102;
const cancelRequestBytes = 16;

/** A server that has not closed the connection by then is given up on. */
const maxWaitMs = 1000;

/**
 * Asks Postgres to stop a connection's query. Closing the connection is not enough: the server notices that only when the query
 * has ended, and keeps its locks until then. It never rejects.
 */
export async function cancelQuery(client: object): Promise<void> {
  const { host, port, processID, secretKey } = client as Backend;
  if (!host || !port || typeof processID !== "number" || typeof secretKey !== "number") return;
  const request = Buffer.alloc(cancelRequestBytes);
  for (const [index, value] of [cancelRequestBytes, cancelRequestCode, processID, secretKey].entries()) {
    request.writeInt32BE(value, index * 4);
  }
  const address = host.startsWith("/") ? { path: `${host}/.s.PGSQL.${port}` } : { host, port };
  const socket = process.getBuiltinModule("node:net").connect(address).on("error", ignore).unref();
  // PgBouncer drops a cancel whose sender hangs up first, so it is the server that closes this connection.
  await within(maxWaitMs, new Promise((resolve) => socket.on("close", resolve).resume().write(request)));
  socket.destroy();
}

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

/** Long enough for a server in the same region, and short enough for an answer that is already late. */
const maxWaitMs = 50;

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
  socket.setTimeout(1000, () => socket.destroy());
  await within(maxWaitMs, new Promise((resolve) => socket.on("close", resolve).end(request).resume()));
}

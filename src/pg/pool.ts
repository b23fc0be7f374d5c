// Takes a live connection from a pool.
import { ignore } from "../utils/awaitable.js";
import { aFunction, check, type Rule } from "../utils/options.js";
import { Connection, discard } from "./connection.js";
import type { PgClient, PgPool } from "./pg-types.js";

const aPool: Rule = {
  accepts(value) {
    const { connect, on, escapeLiteral } = Object(value);
    // A single `pg.Client` has the first two methods too.
    return aFunction.accepts(connect) && aFunction.accepts(on) && !escapeLiteral;
  },
  expected: "a pool, such as new pg.Pool()",
};

const watchedPools = /* @__PURE__ */ new WeakSet<object>();

/** Checks a factory's pool, and listens for its errors. Otherwise a connection that is lost while idle or new ends the process. */
export function adoptPool(owner: string, pool: PgPool): void {
  check(owner, "pool", pool, aPool);
  if (watchedPools.has(pool)) return;
  watchedPools.add(pool);
  pool.on("error", ignore);
  pool.on("connect" as never, (client) => Object(client).on?.("error", ignore));
}

/** Settles as `work` does, or rejects as soon as the signal fires while `isWanted` holds. */
export function untilAborted<Value>(
  signal: AbortSignal | undefined,
  work: Promise<Value>,
  isWanted = () => true,
): Promise<Value> {
  return new Promise((resolve, reject) => {
    const onAbort = () => isWanted() && reject(signal?.reason);
    if (signal?.aborted) onAbort();
    signal?.addEventListener("abort", onAbort);
    work.then(resolve, reject).then(() => signal?.removeEventListener("abort", onAbort));
  });
}

async function connect(pool: PgPool, signal: AbortSignal | undefined): Promise<Connection> {
  const wasIdle = (pool.idleCount ?? 0) > 0;
  const connecting = pool.connect();
  try {
    return new Connection(await untilAborted(signal, connecting), wasIdle);
  } catch (error) {
    // An exhausted pool may still hand the connection over, long after its request has given up.
    connecting.then((late: PgClient) => late.release(), ignore);
    throw error;
  }
}

/** What has silenced one idle connection, such as a NAT gateway that forgot it, has probably silenced them all. */
function discardIdle(pool: PgPool): Promise<unknown> {
  return Promise.all(Array.from({ length: pool.idleCount ?? 0 }, () => pool.connect().then(discard, ignore)));
}

/**
 * Runs `use` on a connection, and gives that back. While Lambda is frozen, every idle connection can die without the pool
 * hearing of it. So if the connection is lost, `use` runs again on another, for as long as `mayRepeat` allows.
 */
export async function withConnection<Result>(
  pool: PgPool,
  signal: AbortSignal | undefined,
  use: (connection: Connection) => Promise<Result>,
  mayRepeat = () => true,
): Promise<Result> {
  for (let spare = pool.idleCount ?? 0; ; spare--) {
    const connection = await connect(pool, signal);
    try {
      return await use(connection);
    } catch (error) {
      if (connection.isSilent) await untilAborted(signal, discardIdle(pool));
      if (!connection.loss || spare === 0 || signal?.aborted || !mayRepeat()) throw error;
    } finally {
      await connection.release();
    }
  }
}

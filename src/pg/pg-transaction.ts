import { type RunInTransaction, type TransactionResult, transaction } from "../core/transaction/transaction.js";
import type { Interceptor } from "../engine/chain/interceptor.js";
import { internalsOf } from "../engine/chain/internals.js";
import type { Invocation, NoState } from "../engine/chain/invocation.js";
import { ignore } from "../utils/awaitable.js";
import { aFunction, check, type Rule } from "../utils/options.js";
import type { PgClient, PgPool } from "./pg-types.js";
import { Session } from "./session.js";

type Open = (client: PgClient, run: RunInTransaction, invocation: Invocation) => PromiseLike<TransactionResult<object>>;

const aPool: Rule = {
  accepts(value) {
    const { connect, on, escapeLiteral } = Object(value);
    // A single `pg.Client` has the first two methods too.
    return aFunction.accepts(connect) && aFunction.accepts(on) && !escapeLiteral;
  },
  expected: "a pool, such as new pg.Pool()",
};

const watchedPools = /* @__PURE__ */ new WeakSet<object>();

const beginAndCommit: Open = async (client, run) => {
  await client.query("begin" as never);
  const result = await run({ tx: client });
  await client.query("commit" as never);
  return result;
};

/** Settles as `work` does, or rejects as soon as the signal fires while `isWanted` holds. */
function untilAborted<Value>(signal: AbortSignal, work: Promise<Value>, isWanted = () => true): Promise<Value> {
  return new Promise((resolve, reject) => {
    const onAbort = () => isWanted() && reject(signal.reason);
    if (signal.aborted) onAbort();
    signal.addEventListener("abort", onAbort);
    work.then(resolve, reject);
  });
}

async function connect(pool: PgPool, signal: AbortSignal): Promise<Session<PgClient>> {
  const connecting = pool.connect();
  try {
    return new Session(await untilAborted(signal, connecting));
  } catch (error) {
    // An exhausted pool may still hand the connection over, long after its request has given up.
    connecting.then((late) => late.release(), ignore);
    throw error;
  }
}

type Outcome = { result: TransactionResult<object> } | { error: unknown; hasStarted: boolean };

/** Runs `open` on one connection, and then gives that back. */
async function attempt(
  session: Session<PgClient>,
  open: Open,
  run: RunInTransaction,
  invocation: Invocation,
): Promise<Outcome> {
  let hasStarted = false;
  let verdict: { error: unknown } | undefined;

  async function runInSession(values?: object) {
    hasStarted = true;
    try {
      session.startWork();
      const result = await run(values);
      await session.prepareToCommit();
      return result;
    } catch (error) {
      session.stop();
      verdict ??= { error };
      throw error;
    }
  }

  try {
    const opening = (async () => open(session.client, runInSession as RunInTransaction, invocation))();
    const result = await untilAborted(invocation.signal, opening, () => !hasStarted);
    if (verdict) throw verdict.error;
    if (hasStarted) session.assertCommitted();
    return { result };
  } catch (thrown) {
    // A library answers a failure with a rollback of its own, whose refusal would hide the reason.
    const error = verdict ? verdict.error : (session.failure ?? thrown);
    return { error, hasStarted };
  } finally {
    await session.release();
  }
}

/**
 * A `transaction` on one connection of a `pg` pool, which is `state.tx`. It owns that connection: a query after the verdict is
 * refused, one that failed and was caught fails the request, and a lost connection is an ordinary error.
 *
 * @example
 * api.route("POST /orders", [pgTransaction(pool)], ({ state }) => state.tx.query("insert into orders default values"));
 */
export function pgTransaction<Client extends PgClient>(
  pool: PgPool<Client>,
): NoInfer<Interceptor<unknown, NoState, { tx: Client }>>;
/**
 * The same, for a library that begins and commits by itself. `open` gets the connection, and returns what `run` gives.
 *
 * @example
 * pgTransaction(pool, (client, run) => drizzle(client).transaction((tx) => run({ tx })));
 */
export function pgTransaction<Client extends PgClient, Values, Event = unknown, Needs = NoState>(
  pool: PgPool<Client>,
  open: (
    client: Client,
    run: RunInTransaction,
    invocation: Invocation<Event, Needs>,
  ) => PromiseLike<TransactionResult<Values>>,
): NoInfer<Interceptor<Event, Needs, Values>>;
export function pgTransaction(pool: PgPool, open: Open = beginAndCommit): Interceptor<unknown, NoState, object> {
  check("pgTransaction", "pool", pool, aPool);
  check("pgTransaction", "open", open, aFunction);
  // The pool drops an idle connection that is lost, but without a listener it would also end the process.
  if (!watchedPools.has(pool)) pool.on("error", ignore);
  watchedPools.add(pool);

  const interceptor = transaction(async (run, invocation) => {
    // While Lambda is frozen, every idle connection can die without the pool hearing of it.
    for (let spare = pool.idleCount ?? 0; ; spare--) {
      const session = await connect(pool, invocation.signal);
      // A commit that never answers must not keep its connection for ever.
      internalsOf(invocation).clock?.onEnd(() => void session.release());
      const outcome = await attempt(session, open, run, invocation);
      if ("result" in outcome) return outcome.result;
      if (outcome.hasStarted || !session.isLost || spare === 0) throw outcome.error;
    }
  });
  return { ...interceptor, name: "pgTransaction" };
}

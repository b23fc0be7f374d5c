import { type RunInTransaction, type TransactionResult, transaction } from "../core/transaction/transaction.js";
import type { Interceptor } from "../engine/chain/interceptor.js";
import { internalsOf } from "../engine/chain/internals.js";
import type { Invocation, NoState } from "../engine/chain/invocation.js";
import { logError } from "../engine/outcome/log-error.js";
import { aFunction, check } from "../utils/options.js";
import type { Connection } from "./connection.js";
import type { Joint } from "./joint.js";
import { addJoint, warnOfUnjoined, writeAnswers } from "./joint.js";
import type { PgClient, PgPool } from "./pg-types.js";
import { adoptPool, untilAborted, withConnection } from "./pool.js";
import { Session } from "./session.js";

type Open = (client: PgClient, run: RunInTransaction, invocation: Invocation) => PromiseLike<TransactionResult<object>>;

const beginAndCommit: Open = async (client, run) => {
  await client.query("begin" as never);
  const result = await run({ tx: client });
  await client.query("commit" as never);
  return result;
};

/** One invocation's transaction. Until its handler has started, it may be tried on more than one connection. */
class PgRun {
  hasStarted = false;
  readonly #pool: PgPool;
  readonly #run: RunInTransaction;
  readonly #invocation: Invocation;
  #joint: Joint | undefined;
  /** Why `run` has rejected. */
  #rejection: { error: unknown } | undefined;

  constructor(pool: PgPool, run: RunInTransaction, invocation: Invocation) {
    this.#pool = pool;
    this.#run = run;
    this.#invocation = invocation;
  }

  /** Runs `open` on one connection. It throws unless Postgres has committed, or `open` has never called `run`. */
  async attempt(connection: Connection, open: Open): Promise<void> {
    const invocation = this.#invocation;
    const session = new Session(connection);
    // A commit that never answers must not keep its connection for ever.
    internalsOf(invocation).clock?.onEnd(() => void session.rollBack().then(() => connection.release()));
    try {
      const run = (values?: object) => this.#runIn(session, values);
      const opening = (async () => open(session.client, run as never, invocation))();
      await untilAborted(invocation.signal, opening, () => !this.hasStarted);
      if (this.hasStarted && !session.isCommitted) throw new Error("pgTransaction: the transaction was not committed");
    } catch (thrown) {
      // A library answers a failure with a rollback of its own, whose refusal would hide the reason.
      if (!session.isCommitted) throw this.#rejection ? this.#rejection.error : (session.failure ?? thrown);
      logError(invocation, "The transaction has committed, and its open has failed after that:", thrown);
    } finally {
      await session.rollBack();
    }
    if (this.#joint) warnOfUnjoined(this.#joint);
  }

  async #runIn(session: Session, values: object | undefined): Promise<unknown> {
    this.hasStarted = true;
    try {
      session.startWork();
      const joint = addJoint(this.#invocation, this.#pool, (text, given) => session.send(text, given) as never);
      this.#joint = joint;
      const result = await this.#run(values).finally(() => {
        joint.query = undefined;
      });
      await session.prepareToCommit((query) => writeAnswers(joint, query));
      return result;
    } catch (error) {
      session.abandon();
      this.#rejection ??= { error };
      throw error;
    }
  }
}

/**
 * A `transaction` on one connection of a `pg` pool, which is `state.tx`. It owns that connection: a query after the transaction has ended is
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
  adoptPool("pgTransaction", pool);
  check("pgTransaction", "open", open, aFunction);
  const interceptor = transaction<object>(async (run, invocation) => {
    const pgRun = new PgRun(pool, run, invocation);
    const attempt = (connection: Connection) => pgRun.attempt(connection, open);
    return (await withConnection(pool, invocation.signal, attempt, () => !pgRun.hasStarted)) as never;
  });
  return { ...interceptor, name: "pgTransaction" };
}

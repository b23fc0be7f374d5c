import type { Interceptor } from "../../engine/chain/interceptor.js";
import type { Invocation, NoState } from "../../engine/chain/invocation.js";
import { aFunction, check } from "../../utils/options.js";
import { TransactionRun } from "./transaction-run.js";

/** What `run` gives. Return it from the transaction's callback, and the compiler learns the state from it. */
export interface TransactionResult<Values> {
  readonly "~ran": Values;
}

/**
 * Adds `values` to the state, and runs the rest of the chain. It resolves if the transaction should commit, and rejects if
 * it should roll back.
 */
export type RunInTransaction = <Values extends object = NoState>(values?: Values) => Promise<TransactionResult<Values>>;

/**
 * Runs the rest of the chain in a database transaction. That commits only if the caller is about to hear of success, and
 * the answer waits for the commit. `open` starts the transaction, and returns what `run` gives.
 *
 * @example
 * const inTransaction = transaction((run) => db.transaction((tx) => run({ tx })));
 * api.route("POST /orders", [jsonBody(NewOrder), inTransaction], ({ state }) => placeOrder(state.tx, state.body));
 */
export function transaction<Values, Event = unknown, Needs = NoState>(
  open: (run: RunInTransaction, invocation: Invocation<Event, Needs>) => PromiseLike<TransactionResult<Values>>,
): NoInfer<Interceptor<Event, Needs, Values>> {
  check("transaction", "open", open, aFunction);
  const interceptor: Interceptor = {
    name: "transaction",
    scope: (invocation, proceed) =>
      new TransactionRun(invocation, proceed).open((run) => open(run as never, invocation as never)),
  };
  return interceptor as never;
}

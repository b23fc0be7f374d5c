import { applyBeforeSend, resolveError, send } from "./answering.js";
import { isThenable } from "./awaitable.js";
import type { Chain } from "./chain.js";
import { awaitUnfinishedHooks, triggerAfterCompletion } from "./completing.js";
import { flushOutput } from "./flush-output.js";
import { applyPostHandle, applyPreHandle, invokeHandler } from "./forward.js";
import { runScope } from "./scope.js";
import { tracked } from "./tracker.js";
import { endTransactions } from "./transactions.js";

/** Runs a chain to its end, and gives its response or throws its error. */
export function dispatch(chain: Chain): Promise<unknown> {
  return chain.call.asCaller(() => tracked(chain.invocation, () => runToEnd(chain)));
}

async function runToEnd(chain: Chain): Promise<unknown> {
  const { call, cutoff } = chain;
  await doDispatch(chain);
  // Lambda may freeze the process for good once the function has returned, so nothing may be left under way.
  if (cutoff.error) await call.awaitInnerCalls();
  if (chain.unfinishedHooks) await awaitUnfinishedHooks(chain, chain.unfinishedHooks);
  if (chain.writes) await flushOutput(chain.writes, cutoff.deadline);
  call.end();
  return chain.outcome();
}

/** Spring's `doDispatch`, from the first interceptor that has not entered. It never throws: the chain holds the error. */
async function doDispatch(chain: Chain): Promise<void> {
  try {
    // The loop is in this function so that every later step sees an async context that a preHandle enters.
    for (const link of chain.plan.links.slice(chain.entered.length)) {
      if (link.interceptor.scope && !chain.openScopes.includes(link)) {
        // As a servlet filter does, a scope wraps all the rest, so the rest is dispatched inside it.
        return await runScope(chain, link, () => doDispatch(chain));
      }
      const goesOn = applyPreHandle(chain, link);
      if (!(isThenable(goesOn) ? await goesOn : goesOn)) break;
    }
    if (chain.invocation.stoppedBy === undefined) {
      await invokeHandler(chain);
      await applyPostHandle(chain);
    }
    chain.cutoff.endWayForward();
  } catch (thrown) {
    await resolveError(chain, thrown, chain.entered);
  }
  if (chain.entered.some(({ interceptor }) => interceptor.beforeSend)) await applyBeforeSend(chain);
  if (chain.transactions) await endTransactions(chain, chain.transactions);
  if (chain.output) await send(chain, chain.output);
  await triggerAfterCompletion(chain);
}

import { isThenable } from "../../utils/awaitable.js";
import { applyBeforeSend, checkAnswer, resolveError, send } from "./answering.js";
import type { Chain } from "./chain.js";
import { awaitLeftBehind, triggerAfterCompletion } from "./completing.js";
import { applyPostHandle, applyPreHandle, invokeHandler } from "./forward.js";
import { runInside } from "./nesting.js";
import { presenceFor } from "./presence.js";
import { runScope } from "./scope.js";

/** Runs a chain to its end, and gives its response or throws its error. */
export function dispatch(chain: Chain): Promise<unknown> {
  return runInside(chain.presence, runToEnd, chain);
}

async function runToEnd(chain: Chain): Promise<unknown> {
  const { clock } = chain;
  await doDispatch(chain);
  // Lambda may freeze the process for good once the function has returned, so nothing may be left under way.
  if (clock.error && clock.inner.size > 0) await clock.awaitInner();
  if (chain.leftBehind) await awaitLeftBehind(chain, chain.leftBehind);
  const flushing = chain.policy.flushOutput(chain.invocation);
  if (flushing) await flushing;
  chain.end();
  return chain.outcome();
}

/** Spring's `doDispatch`, from the first interceptor that has not entered. It never throws: the chain holds the error. */
async function doDispatch(chain: Chain): Promise<void> {
  const { links } = chain.plan;
  try {
    // The loop is in this function so that every later step sees an async context that a preHandle enters.
    for (let link = links[chain.entered.length]; link; link = links[chain.entered.length]) {
      if (link.interceptor.scope && !chain.openScopes.includes(link)) {
        // As a servlet filter does, a scope wraps all the rest, so the rest is dispatched inside it.
        return await runScope(chain, link, doDispatch);
      }
      const goesOn = applyPreHandle(chain, link);
      if (!(isThenable(goesOn) ? await goesOn : goesOn)) break;
    }
    if (chain.invocation.stoppedBy === undefined) {
      await invokeHandler(chain);
      if (chain.entered.some(({ interceptor }) => interceptor.postHandle)) await applyPostHandle(chain);
      // Blocking code keeps the timers from firing, and work that has outlasted its time must not be settled.
      if (chain.policy.mustSettle(chain.invocation)) chain.clock.throwIfPassed();
    }
    chain.clock.endWayForward();
  } catch (thrown) {
    const wayOut = () => resolveError(chain, thrown, chain.entered).then(() => processDispatchResult(chain));
    if (!chain.clock.error) return wayOut();
    // Work that was cut off goes on in this async context, so the way out gets another.
    chain.abandoned = chain.presence;
    chain.laterPresence ??= presenceFor(chain.invocation);
    return runInside(chain.laterPresence, wayOut, undefined);
  }
  await processDispatchResult(chain);
}

/** The way out, once there is a response or an error. */
async function processDispatchResult(chain: Chain): Promise<void> {
  if (chain.entered.some(({ interceptor }) => interceptor.beforeSend)) await applyBeforeSend(chain);
  checkAnswer(chain);
  if (chain.policy.mustSettle(chain.invocation)) await chain.policy.settle(chain);
  if (chain.output) await send(chain, chain.output);
  const completing = triggerAfterCompletion(chain);
  if (completing) await completing;
}

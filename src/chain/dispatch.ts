import { applyBeforeSend, resolveError, send } from "./answering.js";
import type { Chain, Pause } from "./chain.js";
import { finish, triggerAfterCompletion } from "./completing.js";
import { applyPostHandle, applyPreHandle, invokeHandler } from "./forward.js";
import { runScope } from "./scope.js";

/** Runs a chain to its end, and gives its response or throws its error. */
export async function dispatch(chain: Chain): Promise<unknown> {
  for (;;) {
    try {
      const pause = advance(chain);
      if (!pause) break;
      const value = await pause.until;
      pause.resume?.(value);
    } catch (thrown) {
      chain.fail(thrown);
    }
  }
  return chain.outcome();
}

/**
 * Spring's `doDispatch`, from where the chain stands until a hook returns a promise. A step that is done, or does not
 * apply, such as the handler after a refusal, does nothing.
 */
function advance(chain: Chain): Pause | undefined {
  return (
    applyPreHandle(chain) ??
    enterScope(chain) ??
    invokeHandler(chain) ??
    applyPostHandle(chain) ??
    resolveError(chain) ??
    applyBeforeSend(chain) ??
    send(chain) ??
    triggerAfterCompletion(chain) ??
    finish(chain)
  );
}

/** `applyPreHandle` stops before an interceptor with a scope. As a servlet filter does, that wraps all the rest. */
function enterScope(chain: Chain): Pause | undefined {
  if (chain.stage !== "entering") return undefined;
  const link = chain.plan.links[chain.entered];
  return link && { until: runScope(chain, link, () => dispatch(chain)) };
}

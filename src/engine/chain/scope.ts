import { ignore } from "../../utils/awaitable.js";
import type { Chain } from "./chain.js";
import { overdue } from "./clock.js";
import { awaitCleanup, leaveBehind, outlastsGrace } from "./completing.js";
import { interceptorError } from "./errors.js";
import { runInside } from "./nesting.js";
import type { Link } from "./plan.js";

/**
 * Calls a `scope` hook, whose `proceed` runs `rest` in the scope's async context. If the hook ends before it has called
 * `proceed`, or the way forward is cut off first, this throws and `rest` never runs.
 */
export async function runScope(chain: Chain, link: Link, rest: (chain: Chain) => Promise<void>): Promise<void> {
  chain.clock.throwIfPassed();
  chain.currentLink = link;
  const gate = new Gate(chain, link, rest);
  // The hook may drop the promise of proceed(), and an unhandled rejection would end the process.
  const proceed = () => handled(gate.proceed());
  const around = handled((async () => link.interceptor.scope?.(chain.invocation, proceed))());
  if (!gate.inside) await waitForProceed(chain, link, gate, around);

  await gate.inside;
  chain.openScopes.pop();
  // The chain holds the response or the error, so a scope can change neither. It can only throw an error of its own.
  await awaitCleanup(chain, { link, hook: "scope" }, around, 0).catch((thrown) => chain.fail(thrown));
}

/** Waits until a hook has called `proceed`, and throws if it has ended or been cut off without that. */
async function waitForProceed(chain: Chain, link: Link, gate: Gate, around: Promise<unknown>): Promise<void> {
  const proceeded = new Promise<void>((resolve) => {
    gate.onProceed = resolve;
  });
  const first = await chain.clock.untilCutoff(Promise.race([proceeded, around])).finally(() => gate.close());
  if (gate.inside) return;
  if (first === overdue) {
    const unfinished = { link, hook: "scope" };
    chain.abandon(around);
    if (!(await outlastsGrace(chain, unfinished, around))) leaveBehind(chain, unfinished, around);
  }
  throw chain.clock.error ?? interceptorError(link.name, "never called proceed() in its scope");
}

/** Lets a scope run the rest of the chain once. */
class Gate {
  /** The rest of the chain, once it has started. */
  inside: Promise<void> | undefined;
  onProceed = ignore;
  readonly #chain: Chain;
  readonly #link: Link;
  #rest: ((chain: Chain) => Promise<void>) | undefined;

  constructor(chain: Chain, link: Link, rest: (chain: Chain) => Promise<void>) {
    this.#chain = chain;
    this.#link = link;
    this.#rest = rest;
  }

  close(): void {
    this.#rest = undefined;
  }

  async proceed(): Promise<unknown> {
    const [chain, rest] = [this.#chain, this.#rest];
    chain.clock.throwIfPassed();
    if (!rest) throw interceptorError(this.#link.name, "called proceed() twice or late");
    this.close();
    chain.openScopes.push(this.#link);
    // The hook may have called this from another invocation's async context, as in a callback of a kept connection.
    this.inside = runInside(chain.presence, rest, chain);
    this.onProceed();
    await this.inside;
    return chain.outcome();
  }
}

function handled<Value>(promise: Promise<Value>): Promise<Value> {
  promise.catch(ignore);
  return promise;
}

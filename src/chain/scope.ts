import { ignore } from "./awaitable.js";
import type { Deadline } from "./deadline.js";
import { mistake } from "./interceptor.js";

/** A scope that has called `proceed`. The promise is boxed, so that awaiting the scope does not await its outcome. */
export interface OpenScope {
  outcome: Promise<unknown>;
}

/**
 * Calls a `scope` hook and waits until it calls `proceed`, which runs `rest` in the scope's async context. It rejects
 * if the hook ends, or the deadline comes, before that; `rest` has then not run and never will.
 */
export async function openScope(
  name: string,
  scope: (proceed: () => Promise<unknown>) => unknown,
  rest: () => Promise<unknown>,
  deadline: Deadline,
): Promise<OpenScope> {
  let spent = false;
  let inside!: Promise<unknown>;
  let around!: Promise<unknown>;

  await deadline.wait<void>((opened, failed) => {
    const proceed = () => {
      const refused = spent || deadline.error;
      spent = true;
      const step = refused ? Promise.reject(deadline.error ?? mistake(name, "called proceed() twice or late")) : rest();
      // The hook may drop this promise, and an unhandled rejection would end the process.
      step.catch(ignore);
      if (!refused) {
        inside = step;
        opened();
      }
      return step;
    };
    around = (async () => scope(proceed))();
    around
      .then(() => {
        if (!spent) throw mistake(name, "never called proceed() in its scope");
      })
      .catch((thrown) => {
        spent = true;
        failed(thrown);
      });
  });

  // A scope can still fail the invocation, but it cannot change an answer or swallow an error.
  return { outcome: around.finally(() => inside.catch(ignore)).then(() => inside) };
}

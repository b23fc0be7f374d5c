import { andThen, ignore } from "../chain/awaitable.js";
import type { Invocation } from "../chain/invocation.js";
import { type BodyStream, closeStream, isStream } from "../support/body-stream.js";
import type { Plan } from "../support/make-plan.js";

/**
 * A plan that closes the stream its handler returned even if that is never sent: a later hook threw or replaced it,
 * the request was a HEAD, or it came after the deadline.
 */
export function closingBodies(plan: Plan): Plan {
  const bodies = new WeakMap<Invocation, BodyStream>();
  const { handler } = plan;

  function note(result: unknown, invocation: Invocation): unknown {
    const body = [result, (result as { body?: unknown } | null)?.body].find(isStream);
    if (body) {
      // An error before anyone reads would end the process. The reader still gets it.
      (body as Partial<NodeJS.EventEmitter>).on?.("error", ignore);
      if (invocation.signal.aborted) closeStream(body);
      else bodies.set(invocation, body);
    }
    return result;
  }

  // Last in the list, so it is the first to complete.
  const closer = {
    afterCompletion(invocation: Invocation) {
      const body = bodies.get(invocation);
      if (body) closeStream(body);
    },
  };
  return {
    ...plan,
    handler: (event, context, invocation) =>
      andThen(handler(event, context, invocation), (result) => note(result, invocation)),
    interceptors: [...plan.interceptors, closer],
  };
}

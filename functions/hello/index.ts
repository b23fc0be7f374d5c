import { defineInterceptor, type Invocation, withInterceptors } from "lambda-interceptors";

/** A cleanup. Once its `preHandle` has passed, its `afterCompletion` runs: after a refusal, an error or a timeout too. */
const stopwatch = defineInterceptor({
  name: "stopwatch",
  preHandle: ({ provide }) => provide({ startedAt: Date.now() }),
  afterCompletion: ({ state }) => console.log(`Cleaned up after ${Date.now() - state.startedAt} ms`),
});

/** A guard. It answers by itself, or gives the handler a `state.name` that the compiler knows to be a string. */
const needsName = defineInterceptor({
  name: "needsName",
  preHandle: ({ event, provide, respond }: Invocation<{ name?: unknown } | null>) =>
    typeof event?.name === "string" ? provide({ name: event.name }) : respond({ refused: "Who are you?" }),
});

/** Greets whoever gives a name. */
export const handler = withInterceptors(
  async (_event, _context, { state }) => ({ greeting: `Hello, ${state.name}` }),
  [stopwatch, needsName],
);

import { type Awaitable, isThenable } from "./awaitable.js";

/** Continues with a value: at once if it is there, otherwise when it arrives. */
export function andThen<Value, Next>(
  value: Awaitable<Value>,
  next: (value: Value) => Awaitable<Next>,
): Awaitable<Next> {
  // A bare thenable's own `then` need not return anything.
  return isThenable(value) ? Promise.resolve(value).then(next) : next(value);
}

/** A value, or a promise of it. */
export type Awaitable<Value> = Value | PromiseLike<Value>;

/** Whether a value has to be awaited. Asking first keeps synchronous hooks off the microtask queue. */
export const isPending = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | undefined)?.then === "function";

/** Continues with a value: at once if it is there, otherwise when it arrives. */
export const andThen = <Value, Next>(
  value: Awaitable<Value>,
  next: (value: Value) => Awaitable<Next>,
): Awaitable<Next> => (isPending(value) ? value.then(next) : next(value));

/** Drops a rejection that is reported elsewhere, or that comes too late to matter. */
export const ignore = (): void => {};

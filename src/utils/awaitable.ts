/** A value, or a promise of it. */
export type Awaitable<Value> = Value | PromiseLike<Value>;

/** Whether `await` would wait for a value. */
export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | undefined)?.then === "function";

/** `try` and `catch` for work that may or may not be asynchronous. */
export function attempt<Value>(
  work: () => Awaitable<Value>,
  recover: (thrown: unknown) => Awaitable<Value>,
): Awaitable<Value> {
  try {
    const value = work();
    return isThenable(value) ? Promise.resolve(value).catch(recover) : value;
  } catch (thrown) {
    return recover(thrown);
  }
}

/** Drops a rejection that is reported elsewhere, or that comes too late to matter. */
export const ignore = (): void => {};

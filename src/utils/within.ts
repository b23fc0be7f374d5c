/** Waits for a promise, but for no longer than `limitMs`, and leaves no timer behind. It gives whether it settled. */
export async function within(limitMs: number, promise: PromiseLike<unknown>): Promise<boolean> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  try {
    return await new Promise((resolve, reject) => {
      timer = setTimeout(resolve, Math.max(limitMs, 0), false);
      Promise.resolve(promise).then(() => resolve(true), reject);
    });
  } finally {
    clearTimeout(timer);
  }
}

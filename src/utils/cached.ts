import type { Awaitable } from "./awaitable.js";

/** How long the one who starts a fetch will wait for it, such as an invocation's deadline. */
export interface Expiry {
  /** Whether that time is over. */
  hasPassed(): boolean;
}

/** One value that is fetched only on demand: a timer would fire at any time after a freeze. */
export class Cached<Value> {
  readonly #load: () => Awaitable<Value>;
  readonly #maxAgeMs: number;
  #loaded: { value: Value; at: number } | undefined;
  #pending: { fetch: Promise<Value>; expiry: Expiry | undefined } | undefined;

  constructor(load: () => Awaitable<Value>, maxAgeMs: number) {
    this.#load = load;
    this.#maxAgeMs = maxAgeMs;
  }

  /** The value: at once while it is fresh, and otherwise from a fetch. */
  get(expiry: Expiry | undefined): Value | Promise<Value> {
    const loaded = this.#loaded;
    return loaded && Date.now() - loaded.at < this.#maxAgeMs ? loaded.value : this.refresh(expiry);
  }

  /** The last value, if it expired no more than `ms` ago. */
  expiredWithin(ms: number): Value | undefined {
    const overdueMs = this.#loaded ? Date.now() - this.#loaded.at - this.#maxAgeMs : -1;
    return overdueMs >= 0 && overdueMs < ms ? this.#loaded?.value : undefined;
  }

  /** Fetches the value, or joins the fetch that is under way. A failure is not kept. */
  refresh(expiry: Expiry | undefined): Promise<Value> {
    // A fetch that outlasted whoever started it may never end, and must not hold up every later one.
    if (this.#pending && !this.#pending.expiry?.hasPassed()) return this.#pending.fetch;
    const isLatest = () => this.#pending?.fetch === fetch;
    const fetch: Promise<Value> = (async () => this.#load())()
      .then((value) => {
        // A late value does not replace a newer one, but is better than none.
        if (isLatest() || !this.#loaded) this.#loaded = { value, at: Date.now() };
        return value;
      })
      .finally(() => {
        if (isLatest()) this.#pending = undefined;
      });
    this.#pending = { fetch, expiry };
    return fetch;
  }
}

/** `Promise.all` that fails only once every fetch has ended, so that none is in flight when Lambda freezes. */
export async function allFetched<Value>(fetches: readonly Awaitable<Value>[]): Promise<Value[]> {
  await Promise.allSettled(fetches);
  return Promise.all(fetches);
}

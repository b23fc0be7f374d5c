/** Whoever started a fetch. */
export interface Requester {
  /** Whether it has stopped waiting. */
  hasGivenUp(): boolean;
}

/** One value that is fetched only on demand: a timer would fire at any time after a freeze. */
export class Cached {
  readonly #load: () => unknown;
  readonly #maxAgeMs: number;
  #loadedAt = Number.NaN;
  #pending: { fetch: Promise<void>; requester: Requester } | undefined;
  /** The latest value that was loaded. */
  value: unknown;

  constructor(load: () => unknown, maxAgeMs: number) {
    this.#load = load;
    this.#maxAgeMs = maxAgeMs;
  }

  /** Whether `value` may be used without a fetch. */
  get fresh(): boolean {
    return Date.now() - this.#loadedAt < this.#maxAgeMs;
  }

  /** Fetches the value, or joins the fetch that is under way. A failure is not kept. */
  refresh(requester: Requester): Promise<void> {
    // A fetch that outlasted its requester may never end, and must not hold up every later one.
    if (this.#pending && !this.#pending.requester.hasGivenUp()) return this.#pending.fetch;
    const fetch: Promise<void> = (async () => this.#load())()
      .then((value) => {
        if (this.#pending?.fetch !== fetch && !Number.isNaN(this.#loadedAt)) return;
        this.value = value;
        this.#loadedAt = Date.now();
      })
      .finally(() => {
        if (this.#pending?.fetch === fetch) this.#pending = undefined;
      });
    this.#pending = { fetch, requester };
    return fetch;
  }
}

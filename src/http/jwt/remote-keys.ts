import { isThenable } from "../../chain/awaitable.js";
import type { Expiry } from "../../support/cached.js";
import { Cached } from "../../support/cached.js";
import { HttpError } from "../http-error.js";
import { getJson } from "./get-json.js";
import { type KeyFinder, loadJose } from "./jose.js";

const maxAgeMs = 600_000;
const cooldownMs = 10_000;
const timeoutMs = 3000;

const isWithin = (limitMs: number, since: { at: number }) => Date.now() - since.at < limitMs;

/**
 * An issuer's keys, fetched during a request and never by a timer, which a freeze would break. Unlike jose's own remote
 * set, it tells an outage from a bad token, and it follows a rotation that comes right after a fetch.
 */
export class RemoteKeys {
  readonly #locate: (timeoutMs: number) => URL | Promise<URL>;
  #location: { url: URL; at: number } | undefined;
  readonly #keys = new Cached(() => this.#download(), maxAgeMs);
  /** The last fetch for a key id that was not known, whether it succeeded or failed. */
  #lastMiss: { keys: Promise<KeyFinder>; at: number } | undefined;

  constructor(locate: (timeoutMs: number) => URL | Promise<URL>) {
    this.#locate = locate;
  }

  /** Fetches the keys, unless they are fresh. */
  async preload(): Promise<void> {
    await this.#keys.get(undefined);
  }

  /** Finds the key for a token, for an invocation with this expiry. */
  finderFor(expiry: Expiry | undefined): KeyFinder {
    return async (header, token) => {
      const known = this.#keys.get(expiry);
      // Keys that have only just been fetched are not fetched again for a miss.
      if (isThenable(known)) return (await known)(header, token);
      try {
        return await known(header, token);
      } catch (error) {
        if ((error as { code?: string }).code !== "ERR_JWKS_NO_MATCHING_KEY") throw error;
        return (await this.#refreshAfterMiss(expiry))(header, token);
      }
    };
  }

  /** The cooldown keeps made-up key ids from becoming a flood of requests to the issuer. */
  #refreshAfterMiss(expiry: Expiry | undefined): Promise<KeyFinder> {
    if (this.#lastMiss && isWithin(cooldownMs, this.#lastMiss)) return this.#lastMiss.keys;
    const keys = this.#keys.refresh(expiry);
    return keys.finally(() => {
      // A fetch that was given up on says nothing about the issuer today.
      if (!expiry?.hasPassed()) this.#lastMiss = { keys, at: Date.now() };
    });
  }

  async #download(): Promise<KeyFinder> {
    const { createLocalJWKSet } = await loadJose();
    const startedAt = Date.now();
    try {
      if (!this.#location || !isWithin(maxAgeMs, this.#location)) {
        this.#location = { url: await this.#locate(timeoutMs), at: startedAt };
      }
      const keySet = await getJson(this.#location.url, timeoutMs - (Date.now() - startedAt));
      return createLocalJWKSet(keySet as never);
    } catch (cause) {
      this.#location = undefined;
      throw new HttpError(503, "The token issuer's keys cannot be fetched", { cause, headers: { "retry-after": 5 } });
    }
  }
}

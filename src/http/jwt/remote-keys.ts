import type { Invocation } from "../../engine/chain/invocation.js";
import { logError } from "../../engine/outcome/log-error.js";
import { type LimitedClock, limitedClockOf } from "../../engine/wrapping/limited-clock.js";
import { isThenable } from "../../utils/awaitable.js";
import { Cached, type Expiry } from "../../utils/cached.js";
import { within } from "../../utils/within.js";
import { HttpError } from "../http-error.js";
import { getJson } from "./get-json.js";
import { KeySet } from "./key-set.js";
import type { UnverifiedToken } from "./read-token.js";
import type { VerificationKey } from "./verification-key.js";

const maxAgeMs = 600_000;
const cooldownMs = 10_000;
const timeoutMs = 3000;

const isWithin = (limitMs: number, since: { at: number }) => Date.now() - since.at < limitMs;

/** How long until the deadline or a time limit cuts the request off. With neither, that is for ever. */
function msUntilCutoff(clock: LimitedClock | undefined): number {
  const { limit, deadline } = clock ?? {};
  const untilLimitMs = limit ? limit.endsAtEpochMs - Date.now() : Number.POSITIVE_INFINITY;
  return deadline ? Math.min(untilLimitMs, deadline.msLeft() - deadline.msLeftAtDeadline) : untilLimitMs;
}

const unavailable = (cause: unknown) =>
  new HttpError(503, "The token issuer's keys cannot be fetched", { cause, headers: { "retry-after": 5 } });

/** An issuer's keys, fetched during a request and never by a timer, which a freeze would break. */
export class RemoteKeys {
  readonly #locate: (timeoutMs: number) => URL | Promise<URL>;
  readonly #staleKeysMs: number;
  #location: { url: URL; at: number } | undefined;
  readonly #keys = new Cached(() => this.#download(), maxAgeMs);
  /** The last fetch for a key id that was not known, whether it succeeded or failed. */
  #lastMiss: { keys: Promise<KeySet>; at: number } | undefined;
  /** The last time that old keys could not be replaced. */
  #outage: { error: unknown; at: number } | undefined;

  constructor(locate: (timeoutMs: number) => URL | Promise<URL>, staleKeysMs: number) {
    this.#locate = locate;
    this.#staleKeysMs = staleKeysMs;
  }

  /** Fetches the keys, unless they are fresh. */
  async preload(): Promise<void> {
    await this.#keys.get(undefined);
  }

  /** The keys that may have signed a token. It throws a 503 if only the issuer could tell, and that cannot be reached. */
  async keysFor(token: UnverifiedToken, invocation: Invocation): Promise<VerificationKey[]> {
    const clock = limitedClockOf(invocation);
    const stale = this.#keys.expiredWithin(this.#staleKeysMs);
    if (stale) return this.#keysWithFallback(stale, token, invocation);
    const known = this.#keys.get(clock);
    // Keys that have only just been fetched are not fetched again for a miss.
    if (isThenable(known)) return (await known).keysFor(token);
    const keys = known.keysFor(token);
    return keys.length > 0 ? keys : (await this.#refreshAfterMiss(clock)).keysFor(token);
  }

  /** Tries to replace keys that have expired, and goes on with them if that fails. */
  async #keysWithFallback(stale: KeySet, token: UnverifiedToken, invocation: Invocation): Promise<VerificationKey[]> {
    const clock = limitedClockOf(invocation);
    if (!this.#isInOutage()) {
      try {
        const fresh = this.#keys.refresh(clock);
        // An issuer that hangs must leave a short function the time to answer.
        const limitMs = Math.min(2 * timeoutMs, msUntilCutoff(clock) / 2);
        if (!(await within(limitMs, fresh))) throw unavailable(new Error("There was no answer in time"));
        return (await fresh).keysFor(token);
      } catch (error) {
        // The fetch has worked, and the fault is in the key that it brought.
        if (!this.#keys.expiredWithin(Number.POSITIVE_INFINITY)) throw error;
        this.#noteOutage(error, invocation);
      }
    }
    const keys = stale.keysFor(token);
    // The issuer may have published a key since, so this token is not known to be bad.
    if (keys.length === 0) throw this.#outage?.error;
    return keys;
  }

  #isInOutage(): boolean {
    return this.#outage !== undefined && isWithin(cooldownMs, this.#outage);
  }

  /** Requests that have shared one fetch log its failure once. */
  #noteOutage(error: unknown, invocation: Invocation): void {
    if (this.#isInOutage()) return;
    this.#outage = { error, at: Date.now() };
    logError(invocation, "The token issuer cannot be reached, so its last keys stay in use:", error);
  }

  /** The cooldown keeps made-up key ids from becoming a flood of requests to the issuer. */
  #refreshAfterMiss(expiry: Expiry | undefined): Promise<KeySet> {
    if (this.#lastMiss && isWithin(cooldownMs, this.#lastMiss)) return this.#lastMiss.keys;
    const keys = this.#keys.refresh(expiry);
    return keys.finally(() => {
      // A fetch that was abandoned earlier says nothing about whether the issuer is reachable now.
      if (!expiry?.hasPassed()) this.#lastMiss = { keys, at: Date.now() };
    });
  }

  async #download(): Promise<KeySet> {
    const startedAt = Date.now();
    try {
      if (!this.#location || !isWithin(maxAgeMs, this.#location)) {
        this.#location = { url: await this.#locate(timeoutMs), at: startedAt };
      }
      return new KeySet(await getJson(this.#location.url, timeoutMs - (Date.now() - startedAt)));
    } catch (cause) {
      this.#location = undefined;
      throw unavailable(cause);
    }
  }
}

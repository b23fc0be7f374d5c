import { internalsOf } from "../engine/chain/internals.js";
import type { Invocation } from "../engine/chain/invocation.js";
import type { Hold } from "./hold.js";
import type { IdempotencyRecord } from "./store.js";

/** As many as the AWS SDK has sockets. A call that waits for one would use up its own time limit. */
const callsAtOnce = 50;

/**
 * The keys that one `idempotent` holds inside an outer chain's transaction. Their answers are stored in that chain's cleanup,
 * once it is known whether the transaction has committed.
 */
export class UncommittedKeys {
  /** For each key, the record of the call that has it, as soon as that call has succeeded. */
  readonly #calls = new Map<string, Promise<IdempotencyRecord | undefined>>();
  readonly #successes = new Map<string, Hold>();
  readonly #ttlMs: number;

  constructor(owner: Invocation, ttlMs: number) {
    this.#ttlMs = ttlMs;
    const afterCompletion = () => this.#settleAll(owner);
    const internals = internalsOf(owner);
    internals.innerCleanups = [
      ...(internals.innerCleanups ?? []),
      { name: "idempotent", interceptor: { afterCompletion } },
    ];
  }

  /**
   * Waits for any earlier call with this key, and gives its record if it has succeeded. The store would call the key held, and
   * so a duplicate would fail its batch each time that the batch is retried.
   */
  earlierSuccess(key: string, invocation: Invocation): Promise<IdempotencyRecord | undefined> {
    const earlier = this.#calls.get(key) ?? Promise.resolve(undefined);
    const ended = new Promise<void>((resolve) => internalsOf(invocation).clock?.onEnd(resolve));
    this.#calls.set(
      key,
      ended.then(() => this.#successes.get(key)?.completed(this.#ttlMs)),
    );
    return earlier;
  }

  /** Takes over a hold whose call has succeeded. */
  add(hold: Hold): void {
    this.#successes.set(hold.key, hold);
  }

  async #settleAll(owner: Invocation): Promise<void> {
    const waiting = this.#successes.values();
    const settleInTurn = async () => {
      for (const hold of waiting) await hold.settle(this.#ttlMs, owner);
    };
    await Promise.all(Array.from({ length: callsAtOnce }, settleInTurn));
  }
}

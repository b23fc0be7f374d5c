import { isError } from "../engine/chain/errors.js";
import { internalsOf } from "../engine/chain/internals.js";
import type { Invocation } from "../engine/chain/invocation.js";
import { hasClientLeft, isDisconnection } from "../engine/outcome/disconnection.js";
import { logErrorOnce } from "../engine/outcome/log-error.js";
import type { Transaction } from "../engine/outcome/open-transactions.js";
import { chainsInTransaction, isOpen, transactionsSlot } from "../engine/outcome/open-transactions.js";
import { statusIn } from "../engine/outcome/status.js";
import { isFailure, statusFor } from "../engine/outcome/verdict.js";
import { exchangeSlot } from "../http/http-state.js";
import type { HttpState, RenderedResponse } from "../http/index.js";
import { isAnswerKeptSlot } from "../http/response/body-stream.js";
import { callStore } from "./call-store.js";
import type { CallStore, IdempotencyRecord } from "./store.js";
import { writeResult } from "./stored-result.js";

/** The response without the headers that earlier interceptors had staged, since they stage those again for each repeat. */
function without(
  earlier: RenderedResponse,
  { statusCode, headers, cookies, body }: RenderedResponse,
): RenderedResponse {
  return {
    statusCode,
    headers: Object.fromEntries(Object.entries(headers).filter(([name, value]) => earlier.headers[name] !== value)),
    cookies: cookies.filter((cookie) => !earlier.cookies.includes(cookie)),
    body,
  };
}

/** One invocation's hold on a key, from its claim until it is completed or released. */
export class Hold {
  /** Whether the handler succeeded, as opposed to a later interceptor answering. */
  handled = false;
  readonly #invocation: Invocation;
  readonly #store: CallStore;
  readonly key: string;
  readonly #record: IdempotencyRecord;
  readonly #http: HttpState["response"] | undefined;
  readonly #stagedEarlier: RenderedResponse | undefined;
  /** The transactions of the chains around this one that were open when the key was claimed. */
  readonly #outerTransactions: Transaction[];
  /** Whether the answer that is kept is a 4xx. */
  #isRefusal = false;
  /** Whether it has a status of 500 or more. Where there is no request that fails nothing, but is still worth a retry. */
  #namesServerError = false;
  #outcome: Pick<IdempotencyRecord, "result"> | undefined;
  #whyNotKept: unknown;

  constructor(invocation: Invocation, store: CallStore, key: string, record: IdempotencyRecord) {
    this.#invocation = invocation;
    this.#store = store;
    this.key = key;
    this.#record = record;
    this.#outerTransactions = chainsInTransaction(internalsOf(invocation).outer).flatMap(
      (outer) => transactionsSlot.get(outer) ?? [],
    );
    isAnswerKeptSlot.set(invocation, true);
    this.#http = exchangeSlot.get(invocation)?.response;
    this.#stagedEarlier = this.#http?.render(undefined) as RenderedResponse | undefined;
  }

  /**
   * Takes a copy of the answer: after every `postHandle`, which a repeat skips, and before the earlier interceptors'
   * `beforeSend`, which a repeat gets too. Under `http()` it gives the rendered response to pass on.
   */
  async capture(result: unknown): Promise<unknown> {
    if (!this.handled || this.#invocation.error) return undefined;
    const rendered = await this.#http?.render(result);
    const answer = rendered && this.#stagedEarlier ? without(this.#stagedEarlier, rendered) : result;
    // Rendering may have failed, or found an HttpError.
    if (this.#invocation.error) return rendered;
    const hasFailed = isFailure(this.#invocation, answer);
    if (hasFailed && (isError(answer) || (statusFor(this.#invocation, answer) ?? 0) >= 500)) return rendered;
    this.#isRefusal = hasFailed;
    this.#namesServerError = (statusIn(answer) ?? 0) >= 500;
    try {
      this.#outcome = { result: writeResult(answer) };
    } catch (error) {
      this.#outcome = {};
      this.#whyNotKept = error;
    }
    return rendered;
  }

  /** Whether there is a success to keep, which a transaction of an outer chain may yet undo. */
  get awaitsOuterCommit(): boolean {
    return this.#isFinished() && !this.#isRefusal && this.#outerTransactions.some(isOpen);
  }

  /** The record that is stored if the handler must not run again. */
  completed(ttlMs: number): IdempotencyRecord {
    return { ...this.#record, ...this.#outcome, status: "completed", expiresAt: Date.now() + ttlMs };
  }

  /**
   * Stores the answer, or frees the key if there is none. A failure is logged, and the caller still gets its answer. `settling`
   * is the invocation whose cleanup this is: the hold's own, or an outer one.
   */
  async settle(ttlMs: number, settling: Invocation): Promise<void> {
    const { clock } = internalsOf(this.#invocation);
    const store = this.#store;
    // Nobody knows how a commit that has not answered has ended, so the hold is left to run out.
    if (transactionsSlot.get(this.#invocation)?.some(isOpen) || this.awaitsOuterCommit) return;
    if (this.#states().includes("unknown") && !store.isJoined?.()) return;
    // The rest of the time is for logging that it failed.
    const limit = { ms: (internalsOf(settling).clock?.msUntilGivingUp() ?? Number.POSITIVE_INFINITY) * 0.9 };
    try {
      if (this.#isFinished()) {
        if (this.#whyNotKept)
          logErrorOnce(settling, "The answer cannot be kept, so repeats will be refused:", this.#whyNotKept);
        const isSaved = await callStore((signal) => store.complete(this.key, this.completed(ttlMs), signal), limit);
        if (!isSaved) throw new Error("The hold ended, and another call has taken the key");
      } else if (!clock?.error) {
        // After the deadline or a timeout the handler may still be running, so then the hold is left to run out.
        await callStore((signal) => store.release(this.key, this.#record.owner, signal), limit);
      }
    } catch (thrown) {
      logErrorOnce(settling, "The idempotency record was not updated:", thrown);
    }
  }

  #states(): Transaction["state"][] {
    return [...this.#outerTransactions, ...(transactionsSlot.get(this.#invocation) ?? [])].map(({ state }) => state);
  }

  /** Whether a repeat must not run the handler, now that the invocation is over. */
  #isFinished(): boolean {
    const { hasThrown, clock } = internalsOf(this.#invocation);
    const states = this.#states();
    if (states.includes("rolled back") || states.includes("unknown")) return this.#isRefusal && !hasThrown;
    // What has been committed must not be done again, even if its answer then failed to leave.
    if (states.includes("committed") && this.#outcome) return true;
    // The clock also counts the commits of chains inside this one.
    if (this.#namesServerError && states.length === 0 && !clock?.commits) return false;
    // The handler has done its work, and a client that gave up on the answer is the likeliest to try again.
    if (this.handled && isDisconnection(this.#invocation.error, hasClientLeft(this.#invocation))) return true;
    return this.#outcome !== undefined && !hasThrown;
  }
}

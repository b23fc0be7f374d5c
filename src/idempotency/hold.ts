import { internalsOf } from "../chain/internals.js";
import type { Invocation } from "../chain/invocation.js";
import type { HttpState, RenderedResponse } from "../http/index.js";
import { hasClientLeft, isDisconnection } from "../support/disconnection.js";
import { reportError } from "../support/report.js";
import { statusOf } from "../support/status.js";
import { callStore } from "./call-store.js";
import type { IdempotencyRecord, IdempotencyStore } from "./store.js";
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
  readonly key: string;
  readonly #record: IdempotencyRecord;
  readonly #http: HttpState["response"] | undefined;
  readonly #stagedEarlier: RenderedResponse | undefined;
  #isSuccess = false;
  #outcome: Pick<IdempotencyRecord, "result"> | undefined;

  constructor(invocation: Invocation, key: string, record: IdempotencyRecord) {
    this.#invocation = invocation;
    this.key = key;
    this.#record = record;
    internalsOf(invocation).isAnswerKept = true;
    this.#http = internalsOf(invocation).exchange?.response;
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
    if (this.#invocation.error || (statusOf(answer) ?? 0) >= 500) return rendered;
    this.#isSuccess = (statusOf(answer) ?? 0) < 400;
    try {
      this.#outcome = { result: writeResult(answer) };
    } catch (error) {
      this.#outcome = {};
      reportError(this.#invocation, "The answer cannot be kept, so repeats will be refused:", error);
    }
    return rendered;
  }

  /** Stores the answer, or frees the key if there is none. A failure is logged, and the caller still gets its answer. */
  async settle(store: IdempotencyStore, ttlMs: number): Promise<void> {
    const { cutoff } = internalsOf(this.#invocation);
    const deadline = cutoff?.deadline;
    // The rest of the time is for logging that it failed.
    const limit = { ms: deadline && deadline.msUntilGivingUp() * 0.9 };
    try {
      if (this.#isFinished()) {
        const completed = {
          ...this.#record,
          ...this.#outcome,
          status: "completed",
          expiresAt: Date.now() + ttlMs,
        } as const;
        const isSaved = await callStore((signal) => store.complete(this.key, completed, signal), limit);
        if (!isSaved) throw new Error("The hold ended, and another call has taken the key");
      } else if (!cutoff?.error) {
        // After the deadline or a timeout the handler may still be running, so then the hold is left to run out.
        await callStore((signal) => store.release(this.key, this.#record.owner, signal), limit);
      }
    } catch (thrown) {
      reportError(this.#invocation, "The idempotency record was not updated:", thrown);
    }
  }

  /** Whether a repeat must not run the handler, now that the invocation is over. */
  #isFinished(): boolean {
    const { transactionOutcome, hasFailed } = internalsOf(this.#invocation);
    // What has been committed must not be done again, even if its answer then failed to leave.
    if (transactionOutcome === "committed" && this.#outcome) return true;
    if (transactionOutcome === "rolled back" && (hasFailed || this.#isSuccess)) return false;
    // The handler has done its work, and a client that gave up on the answer is the likeliest to try again.
    if (this.handled && isDisconnection(this.#invocation.error, hasClientLeft(this.#invocation))) return true;
    return this.#outcome !== undefined && !hasFailed;
  }
}

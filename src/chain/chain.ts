import type { Context } from "aws-lambda";
import { ignore } from "./awaitable.js";
import type { Call } from "./call.js";
import type { Cutoff, CutoffListener } from "./cutoff.js";
import { type DeadlineError, toError } from "./errors.js";
import type { Internals, OpenTransaction, ResponseWatcher } from "./internals.js";
import type { Invocation } from "./invocation.js";
import { LiveInvocation, standInFor } from "./live-invocation.js";
import type { Link, Plan } from "./plan.js";
import { ResponseSlot } from "./response-slot.js";
import { Waiting } from "./waiting.js";

/** A hook that the chain has gone on without. */
export interface UnfinishedHook {
  readonly link: Link;
  hook: string;
}

/** Where one invocation stands in its list of interceptors, as in Spring's `HandlerExecutionChain`. */
export class Chain implements Internals, CutoffListener {
  readonly plan: Plan;
  readonly invocation: LiveInvocation;
  readonly outer: Invocation | undefined;
  readonly call: Call;
  readonly cutoff: Cutoff;
  readonly waiting: Waiting;
  readonly response: ResponseSlot;

  /** The interceptors that have entered. Only these get later hooks. */
  readonly entered: Link[] = [];
  /** The scopes that have called `proceed` and not yet ended, outermost first. */
  readonly openScopes: Link[] = [];
  currentLink: Link | undefined;
  /** The error that is leaving the function. */
  error: Error | undefined;
  hasFailed = false;
  /** A `preHandle` that was cut off, and may yet return true. */
  pendingPreHandle: { link: Link; verdict: Promise<unknown> } | undefined;
  unfinishedHooks: Map<UnfinishedHook, Promise<unknown>> | undefined;

  output: Internals["output"];
  watcher: ResponseWatcher | undefined;
  transactions: OpenTransaction[] | undefined;
  isThrownResult: Internals["isThrownResult"];
  errorBoundary: Link | undefined;
  logError: Internals["logError"];
  writes: Internals["writes"];

  /** The thrown value itself, which may not be an Error. Lambda gets this one. */
  #thrown: unknown;

  constructor(
    plan: Plan,
    event: unknown,
    context: Context,
    call: Call,
    outer?: Invocation,
    coldStart = outer?.coldStart,
  ) {
    this.outer = outer;
    this.plan = plan;
    this.call = call;
    this.cutoff = call.cutoff;
    this.waiting = new Waiting(this.cutoff);
    this.invocation = new LiveInvocation(this, event, context, coldStart);
    this.response = new ResponseSlot(this.invocation);
    this.cutoff.listener = this;
    // A timeout() also covers the interceptors that are listed before it.
    for (const { timeoutMs } of plan.links) if (timeoutMs !== undefined) this.cutoff.limitTo(timeoutMs);
  }

  onCutoff(error: DeadlineError): void {
    // This comes before the signal fires, so that the chain sees the DeadlineError and not the handler's reaction to the abort.
    this.waiting.hurry();
    this.invocation.abort(error);
  }

  /** Makes a value the response. */
  answer(response: unknown): void {
    this.response.accepted = response;
    this.watcher?.notice(response);
  }

  /** Takes the response that a hook gave, by assigning or returning it. One that gave none keeps the response as it is. */
  adoptResponse(returned: unknown): void {
    const given = this.response.takeGiven(returned);
    if (given) this.answer(given.response);
  }

  /** Stops waiting for work whose result is no longer wanted. The invocation that it holds can no longer answer. */
  abandon(pending: Promise<unknown>): void {
    this.response.handOverTo(standInFor(this.invocation));
    pending.then((late) => this.watcher?.notice(late)).catch(ignore);
  }

  /** Drops the response for an error, and gives that as an `Error`. */
  fail(thrown: unknown): Error {
    this.hasFailed = true;
    this.cutoff.endWayForward();
    this.response.takeAssignment();
    this.response.accepted = undefined;
    // A hook that rethrows our wrapper of a non-Error must not take the original from Lambda.
    if (this.error && thrown === this.error) return this.error;
    this.#thrown = thrown;
    this.error = toError(thrown);
    this.noteError(this.error);
    return this.error;
  }

  noteError(error: Error): void {
    this.invocation.error = error;
  }

  /** Returns the response, or throws the error. */
  outcome(): unknown {
    if (this.error) throw this.#thrown;
    return this.response.accepted;
  }
}

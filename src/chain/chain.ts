import type { Context } from "aws-lambda";
import { ignore, isThenable } from "./awaitable.js";
import type { Deadline, DeadlineListener } from "./deadline.js";
import { type DeadlineError, toError } from "./errors.js";
import type { Internals, ResponseWatcher } from "./internals.js";
import type { Invocation } from "./invocation.js";
import { LiveInvocation } from "./live-invocation.js";
import type { Link, Plan } from "./plan.js";
import { ResponseSlot } from "./response-slot.js";

/** What a step gives when it has to wait. */
export interface Pause {
  until: Promise<unknown>;
  resume?(value: unknown): void;
}

/** What one phase makes of its hooks. */
export interface Phase {
  /** Takes what a hook returned, or what its promise gave. */
  accept(chain: Chain, returned: unknown): void;
  /** The part of the time left after the deadline that the chain waits for one hook. */
  share(chain: Chain): number;
  /** Takes a hook that is still pending when its share has ended. */
  overdue(chain: Chain, pending: Promise<unknown>): void;
}

/** What `wait` gives when it has stopped waiting. */
export const overdue: unique symbol = Symbol();

/** A hook that the chain has gone on without. */
export interface Straggler {
  readonly link: Link;
  hook: string;
}

/** Where one invocation stands in its list of interceptors, as in Spring's `HandlerExecutionChain`. */
export class Chain implements Internals, DeadlineListener {
  readonly plan: Plan;
  readonly invocation: LiveInvocation;
  readonly outer: Invocation | undefined;
  readonly deadline: Deadline | undefined;
  readonly response = new ResponseSlot();

  /** From `answering` on, the chain is on its way out. */
  stage: "entering" | "handled" | "answering" | "completing" = "entering";
  /** How many interceptors have entered. Only these get later hooks. */
  entered = 0;
  /** For each hook that runs in reverse, how many interceptors have yet to get it. */
  readonly owed = { postHandle: 0, resolveError: 0, beforeSend: 0, afterCompletion: 0 };
  /** The scopes that have called `proceed` and not yet ended, outermost first. */
  readonly openScopes: Link[] = [];
  turn: Link | undefined;
  /** The error that is leaving the function. */
  error: Error | undefined;
  /** A `preHandle` that was pending at the deadline, and may yet return true. */
  latecomer: { link: Link; verdict: Promise<unknown> } | undefined;
  stragglers: Map<Straggler, Promise<unknown>> | undefined;
  hasAwaitedLaterCalls = false;

  send: Internals["send"];
  watcher: ResponseWatcher | undefined;
  logError: Internals["logError"];
  writes: Internals["writes"];

  /** What was really thrown, which is what Lambda gets. */
  #thrown: unknown;
  /** The latest wait. As a function assigned here, V8 would take it for long-lived, and keep the whole chain with it. */
  #waiting: { pending: Promise<unknown>; share: Phase["share"]; stop(value: unknown): void } | undefined;

  constructor(
    plan: Plan,
    event: unknown,
    context: Context,
    deadline: Deadline | undefined,
    outer?: Invocation,
    coldStart = outer?.coldStart,
  ) {
    this.outer = outer;
    this.plan = plan;
    this.invocation = new LiveInvocation(this, event, context, coldStart);
    this.deadline = deadline;
    deadline?.addListener(this);
  }

  get isGoingForward(): boolean {
    return this.stage === "entering" || this.stage === "handled";
  }

  /** Gives the turn to the interceptor at a place in the list. */
  turnTo(place: number): Link {
    this.turn = this.plan.links[place] as Link;
    return this.turn;
  }

  /** Hands what a hook returned to its phase: at once, unless it is a promise. */
  settle(returned: unknown, phase: Phase): Pause | undefined {
    if (isThenable(returned)) return this.#pauseFor(returned, phase);
    phase.accept(this, returned);
    return undefined;
  }

  #pauseFor(returned: PromiseLike<unknown>, phase: Phase): Pause {
    this.response.trustAssignment();
    // Once only, since a query builder runs its query each time that its `then` is called.
    const pending = Promise.resolve(returned);
    return {
      until: this.wait(pending, phase.share),
      resume: (value) => (value === overdue ? phase.overdue(this, pending) : phase.accept(this, value)),
    };
  }

  /** Settles as `pending` does. After the deadline it waits only for its share of the time left, then gives `overdue`. */
  wait(pending: Promise<unknown>, share: Phase["share"]): Promise<unknown> {
    const { deadline } = this;
    if (!deadline) return pending;
    return new Promise((resolve, reject) => {
      pending.then(resolve, reject);
      this.#waiting = { pending, share, stop: resolve };
      if (deadline.error) this.#startShare();
    });
  }

  #startShare(): void {
    if (!this.#waiting || !this.deadline) return;
    const { pending, share, stop } = this.#waiting;
    const shareMs = share(this) * this.deadline.msUntilGivingUp();
    // A timer takes a millisecond at least, and those would add up past Lambda's timeout.
    if (shareMs < 1) {
      Promise.resolve(overdue).then(stop);
      return;
    }
    const timer = setTimeout(stop, Math.floor(shareMs), overdue);
    pending.catch(ignore).then(() => clearTimeout(timer));
  }

  onDeadline(error: DeadlineError): void {
    // Before the signal, so that a handler which rejects on it does not get in first.
    this.#startShare();
    this.invocation.abort(error);
  }

  /** Makes a value the response. */
  answer(response: unknown): void {
    this.response.accepted = response;
    this.watcher?.notice(response);
  }

  /** Drops the response for an error. Only an error on the way forward goes to `resolveError`. */
  fail(thrown: unknown): void {
    if (this.isGoingForward) {
      this.stage = "answering";
      this.owed.resolveError = this.entered;
    } else {
      this.owed.resolveError = 0;
    }
    this.response.takeAssignment();
    this.response.accepted = undefined;
    // A hook that rethrows our wrapper of a non-Error must not take the original from Lambda.
    if (this.error && thrown === this.error) return;
    this.#thrown = thrown;
    this.error = toError(thrown);
    this.noteError(this.error);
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

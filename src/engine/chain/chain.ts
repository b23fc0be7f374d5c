import type { Context } from "aws-lambda";
import { ignore } from "../../utils/awaitable.js";
import type { Clock } from "./clock.js";
import { toError } from "./errors.js";
import { type Host, hostOf } from "./host.js";
import { type Internals, internalsOf, type ResponseWatcher } from "./internals.js";
import type { Invocation } from "./invocation.js";
import { LiveInvocation, standInFor } from "./live-invocation.js";
import { findCaller, isRunning } from "./nesting.js";
import type { Link, Plan } from "./plan.js";
import type { Policy } from "./policy.js";
import type { Presence } from "./presence.js";
import { presenceFor, remainsOf } from "./presence.js";
import { ResponseSlot } from "./response-slot.js";

/** What a chain starts with, beside its plan and its event. */
export interface Surroundings {
  context: Context;
  clock: Clock;
  outer: Invocation | undefined;
  coldStart: boolean;
}

/** A hook that the chain has gone on without. */
export interface UnfinishedHook {
  readonly link: Link;
  readonly hook: string;
}

/** Where one invocation stands in its list of interceptors, as in Spring's `HandlerExecutionChain`. */
export class Chain implements Internals {
  readonly plan: Plan;
  readonly policy: Policy;
  readonly invocation: LiveInvocation;
  readonly presence: Presence;
  readonly outer: Invocation | undefined;
  readonly caller = findCaller(isRunning);
  readonly clock: Clock;
  readonly response: ResponseSlot;
  host: Host | undefined;

  /** The interceptors that have entered. Only these get later hooks. */
  readonly entered: Link[] = [];
  /** The scopes that have called `proceed` and not yet ended, outermost first. */
  readonly openScopes: Link[] = [];
  currentLink: Link | undefined;
  error: Error | undefined;
  hasThrown = false;
  abandoned: Presence | undefined;
  /** What the async context of the way out holds, if the way forward has been cut off. */
  laterPresence: Presence | undefined;
  mustFailWith: Error | undefined;
  /** A `preHandle` that was cut off, and may yet return true. */
  pendingPreHandle: { link: Link; decision: Promise<unknown> } | undefined;
  /** What is waited for at the very end, each with the hook to report if it never finishes. */
  leftBehind: Map<Promise<unknown>, UnfinishedHook | undefined> | undefined;

  output: Internals["output"];
  watcher: ResponseWatcher | undefined;
  innerCleanups: Link[] | undefined;
  kept: Internals["kept"];

  /** The thrown value itself, which may not be an Error. Lambda gets this one. */
  #thrown: unknown;

  constructor(plan: Plan, policy: Policy, event: unknown, { context, clock, outer, coldStart }: Surroundings) {
    this.plan = plan;
    this.policy = policy;
    this.outer = outer;
    this.clock = clock;
    this.host = hostOf(context) ?? (outer && internalsOf(outer).host);
    this.invocation = new LiveInvocation(this, event, context, coldStart);
    this.presence = presenceFor(this.invocation);
    this.response = new ResponseSlot(this.invocation);
    clock.onCutoff = this.invocation.abort.bind(this.invocation);
  }

  /** Whether a hook may give this response. */
  accepts(response: unknown): boolean {
    return !this.mustFailWith || this.policy.isFailure(this.invocation, response);
  }

  /** Makes a value the response. */
  answer(response: unknown): void {
    this.response.accepted = response;
    this.watcher?.notice(response);
  }

  /** Takes the response that a hook gave, by assigning or returning it. One that gave none keeps the response as it is. */
  adoptResponse(returned: unknown): void {
    const given = this.response.takeGiven(returned);
    if (given && this.accepts(given.response)) this.answer(given.response);
  }

  /** Stops waiting for work whose result is no longer wanted. The invocation that it holds can no longer answer. */
  abandon(pending: Promise<unknown>): void {
    this.response.handOverTo(standInFor(this.invocation));
    pending.then((late) => this.watcher?.notice(late)).catch(ignore);
  }

  /** Drops the response for an error, and gives that as an `Error`. */
  fail(thrown: unknown): Error {
    this.hasThrown = true;
    this.clock.endWayForward();
    this.response.takeAssignment();
    // A hook that rethrows our wrapper of a non-Error must not take the original from Lambda.
    if (this.error && thrown === this.error) return this.error;
    this.#thrown = thrown;
    this.error = toError(thrown);
    this.noteError(this.policy.errorToShow(this.invocation, this.error));
    this.response.accepted = undefined;
    return this.error;
  }

  noteError(error: Error): void {
    this.invocation.error = error;
  }

  /** Ends the clock, and leaves the async contexts of this chain only what remains of it. */
  end(): void {
    this.clock.end();
    const remains = remainsOf(this);
    this.presence.shrinkTo(remains);
    this.laterPresence?.shrinkTo(remains);
  }

  /** Returns the response, or throws the error. */
  outcome(): unknown {
    if (this.error) throw this.#thrown;
    return this.response.accepted;
  }
}

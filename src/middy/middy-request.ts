import type { Context } from "aws-lambda";
import { internalsOf } from "../engine/chain/internals.js";
import type { Invocation } from "../engine/chain/invocation.js";
import { PerInvocation } from "../engine/chain/per-invocation.js";
import { identifyRecord } from "../payloads/records.js";

/** The object that Middy hands to each step. */
export interface MiddyRequest {
  event: unknown;
  context: unknown;
  response: unknown;
  error: unknown;
  internal: Record<string, unknown>;
  earlyResponse?: unknown;
}

/** One step of a middleware. */
export type Step = (request: MiddyRequest) => unknown;

/** A context that can be written to without changing the given one. */
function copyOf(context: Context | undefined): object {
  const copy = Object.assign(Object.create(context ?? null), context);
  if (copy.middyContext) copy.middyContext = { ...copy.middyContext };
  // A method of a class may read private fields, which only the original has.
  if (context?.getRemainingTimeInMillis && !Object.hasOwn(context, "getRemainingTimeInMillis")) {
    copy.getRemainingTimeInMillis = () => context.getRemainingTimeInMillis();
  }
  return copy;
}

/** What all the middleware of one invocation shares. */
export class SharedRequest {
  static readonly #all = new PerInvocation<SharedRequest>();
  readonly request: MiddyRequest;
  /** The error that `request.error` was set from. A step may replace it there. */
  failure: Error | undefined;
  /** Whether a step has asked for the response and found none. */
  hasMissedResponse = false;
  readonly #invocation: Invocation;

  private constructor(invocation: Invocation) {
    this.#invocation = invocation;
    // Middleware writes to the context, and the records of a batch share theirs.
    if (identifyRecord(invocation.event)) Object.assign(invocation, { context: copyOf(invocation.context) });
    const { event, context } = invocation;
    let response: unknown;
    const shared = this;
    this.request = {
      event,
      context: context ?? {},
      get response() {
        if (response === undefined) shared.hasMissedResponse = true;
        return response;
      },
      set response(given) {
        response = given;
      },
      error: undefined,
      internal: Object.create(null),
    };
  }

  /** The invocation's own. */
  static of(invocation: Invocation): SharedRequest {
    const shared = SharedRequest.#all.get(invocation) ?? new SharedRequest(invocation);
    SharedRequest.#all.set(invocation, shared);
    return shared;
  }

  /** Whether a step has answered early, after which Middy runs no more steps of that phase. */
  get isAnswered(): boolean {
    return "earlyResponse" in this.request;
  }

  /** Runs steps that go forward, and so stop at the deadline as the chain does. */
  async runForward(steps: readonly Step[]): Promise<void> {
    for (const step of steps) {
      internalsOf(this.#invocation).clock?.throwIfPassed();
      await this.run(step);
    }
  }

  /** Runs a step, unless one has answered early. */
  async run(step: Step): Promise<void> {
    if (this.isAnswered) return;
    const { request } = this;
    request.event = this.#invocation.event;
    const returned = await step(request);
    this.#invocation.event = request.event;
    if (returned !== undefined) request.earlyResponse = returned;
    if (this.isAnswered) request.response = request.earlyResponse;
  }
}

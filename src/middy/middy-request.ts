import { thrownValueOf } from "../chain/errors.js";
import { internalsOf } from "../chain/internals.js";
import type { Invocation } from "../chain/invocation.js";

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

/** What all the middleware of one invocation shares. */
export class SharedRequest {
  static readonly #all = new WeakMap<Invocation, SharedRequest>();
  readonly request: MiddyRequest;
  readonly #invocation: Invocation;
  /** The lists of `onError` steps that have run. */
  readonly #notified = new Set<readonly Step[]>();
  #failure: Error | undefined;

  private constructor(invocation: Invocation) {
    this.#invocation = invocation;
    const { event, context } = invocation;
    this.request = {
      event,
      context: context ?? {},
      response: undefined,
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
  get answered(): boolean {
    return "earlyResponse" in this.request;
  }

  /** Runs steps until one answers early. With `forward`, it stops at the deadline as the chain does. */
  async run(steps: readonly Step[], forward = true): Promise<void> {
    const { request } = this;
    for (const step of steps) {
      if (this.answered) return;
      if (forward) internalsOf(this.#invocation).deadline?.throwIfPassed();
      request.event = this.#invocation.event;
      const returned = await step(request);
      this.#invocation.event = request.event;
      if (returned !== undefined) request.earlyResponse = returned;
      if (this.answered) request.response = request.earlyResponse;
    }
  }

  /** Runs `onError` steps, unless they have run or nothing has failed, and gives the response that they leave. */
  async notify(steps: readonly Step[], error = this.#failure, response?: unknown): Promise<unknown> {
    if (!error || this.#notified.has(steps)) return undefined;
    this.#notified.add(steps);
    if (error !== this.#failure) {
      this.#failure = error;
      this.request.error = thrownValueOf(error);
      delete this.request.earlyResponse;
    }
    this.request.response = response;
    await this.run(steps, false);
    return this.request.response;
  }
}

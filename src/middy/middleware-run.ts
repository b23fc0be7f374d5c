import { thrownValueOf } from "../engine/chain/errors.js";
import type { Invocation } from "../engine/chain/invocation.js";
import { PerInvocation } from "../engine/chain/per-invocation.js";
import { statusIn } from "../engine/outcome/status.js";
import { exchangeSlot } from "../http/http-state.js";
import { SharedRequest, type Step } from "./middy-request.js";

/** The steps of one `fromMiddy`, each list in the order in which it runs. */
export type Steps = Record<"before" | "after" | "onError", readonly Step[]>;

/** Under these keys of `internal`, Powertools leaves its cleanup for whoever returns early. */
const powertoolsPrefix = "powertools-for-aws.";

/** How far one `fromMiddy` has come in one invocation. */
export class MiddlewareRun {
  static readonly #all = new PerInvocation<Map<Steps, MiddlewareRun>>();
  readonly #invocation: Invocation;
  readonly #steps: Steps;
  readonly #shared: SharedRequest;
  /** The `onError` steps that have yet to see a response. */
  #waiting: readonly Step[];
  #hasHeardError = false;
  #cleanups: Step[] = [];

  private constructor(invocation: Invocation, steps: Steps) {
    this.#invocation = invocation;
    this.#steps = steps;
    this.#shared = SharedRequest.of(invocation);
    this.#waiting = steps.onError;
  }

  /** The run of these steps in this invocation. */
  static of(invocation: Invocation, steps: Steps): MiddlewareRun {
    const runs = MiddlewareRun.#all.get(invocation) ?? new Map<Steps, MiddlewareRun>();
    const run = runs.get(steps) ?? new MiddlewareRun(invocation, steps);
    MiddlewareRun.#all.set(invocation, runs.set(steps, run));
    return run;
  }

  /** What was thrown, or what a step has put in its place. */
  get error(): unknown {
    return this.#shared.request.error;
  }

  /** Gives the early response, if a step has one. */
  async before(): Promise<{ response: unknown } | undefined> {
    const { request } = this.#shared;
    const earlier = Object.values(request.internal);
    await this.#shared.runForward(this.#steps.before);
    for (const [key, value] of Object.entries(request.internal)) {
      const isOwnCleanup = key.startsWith(powertoolsPrefix) && typeof value === "function" && !earlier.includes(value);
      if (isOwnCleanup) this.#cleanups.push(value as Step);
    }
    return this.#shared.isAnswered ? { response: request.response } : undefined;
  }

  /** Gives the result that the steps leave. */
  async after(result: unknown): Promise<unknown> {
    this.#shared.request.response = result;
    await this.#shared.runForward(this.#steps.after);
    this.#cleanups = [];
    return this.#shared.request.response;
  }

  /** Gives the response with which a step has answered an error, if one has. */
  async onError(error: Error): Promise<unknown> {
    if (this.#hasHeardError) return undefined;
    const shared = this.#shared;
    this.#hear(error, undefined);
    const missedResponse: Step[] = [];
    for (const step of this.#steps.onError) {
      shared.hasMissedResponse = false;
      await shared.run(step);
      if (shared.hasMissedResponse) missedResponse.push(step);
    }
    const { response } = shared.request;
    // An earlier interceptor, such as http(), may yet answer. Steps that only add headers wait for that.
    this.#waiting = response === undefined ? missedResponse : [];
    return response;
  }

  /**
   * Shows the response to an error, or a built-in's refusal, to the `onError` steps that have not seen it. In Middy a
   * refusal is an error too, and this is how both get their CORS headers.
   */
  async decorateFailure(given: unknown): Promise<unknown> {
    const shared = this.#shared;
    const { error = shared.failure, stoppedBy } = this.#invocation;
    const isRefusal = stoppedBy !== undefined && !shared.isAnswered && (statusIn(given) ?? 0) >= 400;
    if (this.#waiting.length === 0 || !(error || isRefusal)) return undefined;
    const response = (await exchangeSlot.get(this.#invocation)?.response.render(given)) ?? given;
    const refusal = () => Object.assign(new Error(`Refused by ${stoppedBy}`), { statusCode: statusIn(given) });
    this.#hear(error ?? refusal(), response);
    for (const step of this.#waiting) await shared.run(step);
    return shared.request.response;
  }

  /** Runs Powertools' cleanup if neither `after` nor `onError` has, as after a preflight or a replay. */
  async cleanUp(): Promise<void> {
    for (const cleanup of this.#cleanups.toReversed()) await cleanup(this.#shared.request);
  }

  #hear(error: Error, response: unknown): void {
    const shared = this.#shared;
    this.#hasHeardError = true;
    this.#cleanups = [];
    if (error !== shared.failure) {
      shared.failure = error;
      shared.request.error = thrownValueOf(error);
      delete shared.request.earlyResponse;
    }
    shared.request.response = response;
  }
}

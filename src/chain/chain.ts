import type { Plan } from "../support/make-plan.js";
import { type Awaitable, ignore, isPending } from "./awaitable.js";
import { type Deadline, startDeadline } from "./deadline.js";
import { toError } from "./errors.js";
import { type Interceptor, mistake, nameOf } from "./interceptor.js";
import { type LiveInvocation, unanswered } from "./invocation.js";
import { type OpenScope, openScope } from "./scope.js";

/**
 * One invocation's walk through the interceptors, after Spring's `HandlerExecutionChain`. Read `dispatch` first.
 *
 * A phase returns a promise only if one of its hooks did, and then resumes by calling itself. That is what makes
 * synchronous hooks nearly free.
 */
export class Chain {
  readonly #plan: Plan;
  readonly #interceptors: readonly Interceptor[];
  readonly #invocation: LiveInvocation;
  readonly #deadline: Deadline;
  /** How many interceptors have entered. Only these get later hooks. */
  #entered = 0;
  /** The error that is leaving the function, and the value that was really thrown. */
  #error: Error | undefined;
  #thrown: unknown;
  /** An interceptor whose `preHandle` returned true after the deadline, and that has yet to complete. */
  #latecomer: Interceptor | undefined;
  #finished = false;

  constructor(plan: Plan, invocation: LiveInvocation, deadline = startDeadline(invocation, plan.deadlineMarginMs)) {
    this.#plan = plan;
    this.#interceptors = plan.interceptors;
    this.#invocation = invocation;
    this.#deadline = deadline;
  }

  /** Runs the chain to its end. A scope's `proceed` calls it again, with the index of that scope's interceptor. */
  async dispatch(scoped?: number): Promise<unknown> {
    const invocation = this.#invocation;
    let step: unknown;
    try {
      step = this.#applyPreHandle(scoped);
      if (isPending(step)) step = await step;
      if (step === true) {
        const { handler } = this.#plan;
        step = handler(invocation.event, invocation.context, invocation);
        invocation.answer = isPending(step) ? await this.#deadline.race(step) : step;
        step = this.#applyPostHandle();
        if (step) await step;
      } else if (step) {
        return (step as OpenScope).outcome;
      }
    } catch (thrown) {
      await this.#resolveError(thrown);
    }
    try {
      step = !this.#error && this.#applyBeforeSend();
      if (step) await step;
      if (this.#plan.send && !this.#error) await this.#plan.send();
    } catch (thrown) {
      this.#fail(thrown);
    }
    step = this.#triggerAfterCompletion();
    if (step) await step;
    if (this.#error) throw this.#thrown;
    return invocation.answer;
  }

  /** Gives true if everyone entered, false after a short-circuit, or the scope that took over the rest. */
  #applyPreHandle(scoped?: number): Awaitable<boolean | OpenScope> {
    while (this.#entered < this.#interceptors.length) {
      const index = this.#entered;
      const interceptor = this.#interceptors[index] as Interceptor;
      if (interceptor.scope && index !== scoped) return this.#openScope(interceptor, index);

      const verdict = interceptor.preHandle ? interceptor.preHandle(this.#invocation) : true;
      if (isPending(verdict)) return this.#awaitVerdict(interceptor, verdict);
      if (!this.#admit(interceptor, verdict)) return false;
    }
    return true;
  }

  #openScope(interceptor: Interceptor, index: number): Promise<OpenScope> {
    return openScope(
      nameOf(interceptor, index),
      (proceed) => interceptor.scope?.(this.#invocation, proceed),
      () => this.dispatch(index),
      this.#deadline,
    );
  }

  async #awaitVerdict(interceptor: Interceptor, pending: PromiseLike<unknown>): Promise<boolean | OpenScope> {
    const verdict = await this.#deadline.race(
      pending.then((verdict) => {
        if (verdict === true && this.#deadline.error) {
          this.#latecomer = interceptor;
          if (this.#finished) this.#triggerAfterCompletion();
        }
        return verdict;
      }),
    );
    return this.#admit(interceptor, verdict) && this.#applyPreHandle();
  }

  /** Fails closed: only true without a response goes on, and only false with one stops. */
  #admit(interceptor: Interceptor, verdict: unknown): boolean {
    const index = this.#entered;
    const answered = this.#invocation.answer !== unanswered;
    if (verdict === true) this.#entered++;
    if (verdict === true && !answered) return true;

    const name = nameOf(interceptor, index);
    if (verdict === true) throw mistake(name, "set a response but returned true");
    if (verdict !== false) throw mistake(name, `returned ${typeof verdict} from preHandle: return true or false`);
    if (!answered) throw mistake(name, "returned false with no response: return respond(value)");
    this.#invocation.stoppedBy = name;
    return false;
  }

  #applyPostHandle(index = this.#entered): PromiseLike<unknown> | undefined {
    while (index--) {
      const result = this.#interceptors[index]?.postHandle?.(this.#invocation, this.#invocation.answer);
      if (isPending(result))
        return this.#deadline.race(result).then((settled) => this.#adopt(settled).#applyPostHandle(index));
      this.#adopt(result);
    }
    return undefined;
  }

  #applyBeforeSend(index = this.#entered): PromiseLike<unknown> | undefined {
    while (index--) {
      const response = this.#interceptors[index]?.beforeSend?.(this.#invocation, this.#invocation.answer);
      if (isPending(response)) return response.then((settled) => this.#adopt(settled).#applyBeforeSend(index));
      this.#adopt(response);
    }
    return undefined;
  }

  /** A hook that returns nothing keeps the answer. */
  #adopt(answer: unknown): this {
    if (answer !== undefined) this.#invocation.answer = answer;
    return this;
  }

  async #resolveError(thrown: unknown): Promise<void> {
    const error = this.#fail(thrown);
    try {
      for (let index = this.#entered; index-- && this.#error; ) {
        const response = await this.#interceptors[index]?.resolveError?.(this.#invocation, error);
        if (response !== undefined) {
          this.#invocation.answer = response;
          this.#error = undefined;
        }
      }
    } catch (another) {
      if (another !== error) this.#fail(another);
    }
  }

  #fail(thrown: unknown): Error {
    this.#thrown = thrown;
    this.#error = this.#invocation.error = toError(thrown);
    this.#invocation.answer = unanswered;
    return this.#error;
  }

  /** Counts `#entered` down, so nobody can complete twice. It never throws or rejects. */
  #triggerAfterCompletion(): Promise<unknown> | undefined {
    while (this.#latecomer || this.#entered) {
      const interceptor = this.#latecomer ?? (this.#interceptors[--this.#entered] as Interceptor);
      this.#latecomer = undefined;
      let step: unknown;
      try {
        step = interceptor.afterCompletion?.(this.#invocation, this.#error);
      } catch (thrown) {
        step = Promise.reject(thrown);
      }
      if (isPending(step)) return this.#awaitCleanup(interceptor, step);
    }
    this.#finished = true;
    this.#deadline.cancel();
    return undefined;
  }

  async #awaitCleanup(interceptor: Interceptor, step: PromiseLike<unknown>): Promise<unknown> {
    const { onCleanupError } = this.#plan;
    await Promise.resolve(step)
      .catch((thrown) => (onCleanupError ? onCleanupError(toError(thrown), interceptor) : console.error(thrown)))
      .catch(ignore);
    return this.#triggerAfterCompletion();
  }
}

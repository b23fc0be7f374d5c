import type { Context } from "aws-lambda";
import { hostOf } from "./host.js";
import { type Internals, internals } from "./internals.js";
import type { Invocation, Provided, Responded } from "./invocation.js";
import type { Plan } from "./plan.js";
import type { ResponseSlot } from "./response-slot.js";

/** What an invocation needs of its chain. */
type Owner = Internals & { readonly plan: Plan; readonly response: ResponseSlot };

let warm = false;

/** True once in a process, and only where Lambda started that process for a waiting caller. */
export function takeColdStart(): boolean {
  if (warm) return false;
  warm = true;
  return (process.env.AWS_LAMBDA_INITIALIZATION_TYPE ?? "on-demand") === "on-demand";
}

/** The `Invocation` that the engine makes. */
export class LiveInvocation implements Invocation {
  readonly [internals]: Owner;
  event: unknown;
  readonly context: Context;
  readonly handler: Invocation["handler"];
  readonly coldStart: boolean;
  readonly state = {};
  error: Error | undefined;
  stoppedBy: string | undefined;
  #controller: AbortController | undefined;

  constructor(chain: Owner, event: unknown, context: Context, coldStart = takeColdStart()) {
    this[internals] = chain;
    this.event = event;
    this.context = context;
    this.handler = chain.plan.intercepted ?? chain.plan.handler;
    this.coldStart = coldStart;
  }

  // Arrow functions, so that hooks can destructure them.
  readonly provide = <Values extends object>(values: Values) => {
    Object.assign(this.state, values);
    return true as Provided<Values>;
  };

  readonly respond = <Response>(response: Response) => {
    this.response = response;
    return false as Responded<Response>;
  };

  get response(): unknown {
    return this[internals].response.current;
  }

  set response(response: unknown) {
    this[internals].response.assign(response);
    this[internals].watcher?.notice(response);
  }

  get signal(): AbortSignal {
    if (!this.#controller) {
      this.#controller = new AbortController();
      hostOf(this.context)?.onClientGone((reason) => this.abort(reason));
    }
    return this.#controller.signal;
  }

  /** Fires `signal`. */
  abort(reason: Error): void {
    this.#controller ??= new AbortController();
    this.#controller.abort(reason);
  }
}

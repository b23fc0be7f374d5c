import type { Context } from "aws-lambda";
import { type Internals, internals } from "./internals.js";
import type { Invocation, Provided, Responded } from "./invocation.js";
import type { Plan } from "./plan.js";
import type { ResponseSlot } from "./response-slot.js";

/** What an invocation needs of its chain. */
type Owner = Internals & { readonly plan: Plan; readonly response: ResponseSlot };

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

  constructor(chain: Owner, event: unknown, context: Context, coldStart: boolean) {
    this[internals] = chain;
    this.event = event;
    this.context = context;
    this.handler = chain.plan.intercepted ?? chain.plan.handler;
    this.coldStart = coldStart;
  }

  // Bound, so that hooks can destructure them. A bundle that keeps names would name an arrow function anew each time.
  readonly provide = this.#provide.bind(this);
  readonly respond = this.#respond.bind(this);

  #provide<Values extends object>(values: Values) {
    Object.assign(this.state, values);
    return true as Provided<Values>;
  }

  #respond<Response>(response: Response) {
    this.response = response;
    return false as Responded<Response>;
  }

  get response(): unknown {
    return this[internals].response.current;
  }

  set response(response: unknown) {
    assign(this[internals], this, response);
  }

  get signal(): AbortSignal {
    if (!this.#controller) {
      this.#controller = new AbortController();
      this[internals].host?.onClientGone((reason) => this.abort(reason));
    }
    return this.#controller.signal;
  }

  /** Fires `signal`. */
  abort(reason: Error): void {
    this.#controller ??= new AbortController();
    this.#controller.abort(reason);
  }
}

function assign(chain: Owner, through: Invocation, response: unknown): void {
  chain.response.assign(through, response);
  // A stream has to be closed even if it came too late to be the answer.
  chain.watcher?.notice(response);
}

/**
 * A second object for the same invocation. Later hooks get it, so that their assignments can be told from those of
 * abandoned work.
 */
export function standInFor(invocation: LiveInvocation): Invocation {
  function respond(response: unknown): false {
    assign(invocation[internals], standIn, response);
    return false;
  }
  const standIn: Invocation = new Proxy(invocation, {
    get: (_, member) => (member === "respond" ? respond : Reflect.get(invocation, member)),
    set(_, member, value) {
      if (member !== "response") return Reflect.set(invocation, member, value);
      respond(value);
      return true;
    },
  });
  return standIn;
}

import type { Context } from "aws-lambda";

declare const provided: unique symbol;
declare const responded: unique symbol;

/** What `provide` returns: `true`, carrying the new state's type for the compiler. */
export type Provided<Values> = true & { readonly [provided]: Values };

/** What `respond` returns: `false`, carrying the response's type for the compiler. */
export type Responded<Response> = false & { readonly [responded]: Response };

/** State with no keys. */
export type NoState = Record<never, never>;

/**
 * One run of a chain, given to every hook and to the handler. Annotate a hook's parameter with it to say which event
 * and which earlier state the hook needs.
 *
 * @example
 * preHandle({ state, respond }: Invocation<SQSEvent, { tenant: Tenant }>) {
 *   return state.tenant.active || respond(undefined);
 * }
 */
export interface Invocation<Event = unknown, State = NoState> {
  /** Lambda's event. Assigning it replaces the event for later hooks and the handler. */
  event: Event;
  /** Lambda's context. */
  readonly context: Context;
  /** The function being intercepted. */
  readonly handler: (...parameters: never[]) => unknown;
  /** What interceptors have provided so far. */
  readonly state: State;
  /** The answer so far. A `preHandle` assigns it before returning `false`. */
  response: unknown;
  /** What was thrown, even after it was resolved. */
  readonly error: Error | undefined;
  /** The name of the interceptor whose `preHandle` returned `false`, if one did. */
  readonly stoppedBy: string | undefined;
  /** Fires at the deadline, with the `DeadlineError` as its reason. */
  readonly signal: AbortSignal;
  /** True for the first invocation of an on-demand environment. */
  readonly coldStart: boolean;
  /** Adds to `state`. Return its result from `preHandle`, and the compiler learns the new keys. */
  readonly provide: <Values extends object>(values: Values) => Provided<Values>;
  /** Sets `response`. Return its result from `preHandle` to stop the chain. */
  readonly respond: <Response>(response: Response) => Responded<Response>;
}

/** Stands for "no response yet", since `undefined` is a response. */
export const unanswered: unique symbol = Symbol();

let warm = false;

/** True once in a process, and only where Lambda started that process for a waiting caller. */
function takeColdStart(): boolean {
  if (warm) return false;
  warm = true;
  return (process.env.AWS_LAMBDA_INITIALIZATION_TYPE ?? "on-demand") === "on-demand";
}

/** An `Invocation`, with the members that only the engine uses. */
export class LiveInvocation implements Invocation {
  declare event: unknown;
  declare readonly context: Context;
  declare readonly handler: Invocation["handler"];
  declare readonly coldStart: boolean;
  readonly state = {};
  error: Error | undefined;
  stoppedBy: string | undefined;
  /** The response, or `unanswered`. */
  answer: unknown = unanswered;
  /** How long before Lambda's timeout the deadline falls, if there is one. */
  marginMs: number | undefined;
  #controller: AbortController | undefined;

  constructor(event: unknown, context: Context, handler: Invocation["handler"], coldStart = takeColdStart()) {
    this.event = event;
    this.context = context;
    this.handler = handler;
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
    return this.answer === unanswered ? undefined : this.answer;
  }

  set response(response: unknown) {
    // Work abandoned at the deadline must not change the answer.
    if (!this.#controller?.signal.aborted) this.answer = response;
  }

  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    return this.#controller.signal;
  }

  /** Fires `signal`. */
  abort(reason: Error): void {
    this.#controller ??= new AbortController();
    this.#controller.abort(reason);
  }
}

import type { Context } from "aws-lambda";

// The marks on these types are strings, since two copies of the library, or its two builds, would not share a unique symbol.

/** What `provide` returns: `true`, carrying the new state's type for the compiler. */
export type Provided<Values> = true & Carrying<Values>;

interface Carrying<Values> {
  readonly "~provided": Values;
  /**
   * When one return path provides more keys than another, this stops the compiler from merging the two and forgetting
   * the extra keys.
   */
  readonly "~providedKeys"?: (keys: { [Key in keyof Values]?: unknown }) => void;
}

/**
 * For the compiler only. If another return path gives a plain `true`, the compiler merges `Provided` into it, but keeps this type.
 * It is never a real value, and `provide` leaves it out where only `true` is expected.
 */
export type MaybeProvided<Values> = false & Carrying<Values>;

/** `Expected` is `any` only when two signatures are being compared, and then the result is plainly `Provided`. */
type ProvideResult<Values, Expected> =
  | Provided<Values>
  | (unknown extends Expected ? never : false extends Expected ? MaybeProvided<Values> : Extract<Expected, never>);

/**
 * The signature is there twice because the compiler compares overloads without their type parameters. With those, it finds
 * that the `provide` of one copy of the library does not match another's, and refuses every interceptor of that copy.
 */
interface Provide {
  <Values extends object, Expected extends boolean | object = boolean>(values: Values): ProvideResult<Values, Expected>;
  <Values extends object, Expected extends boolean | object = boolean>(values: Values): ProvideResult<Values, Expected>;
}

/** What `respond` returns: `false`, carrying the response's type for the compiler. */
export type Responded<Response> = false & { readonly "~responded": Response };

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
  /** The response so far. A `preHandle` assigns it before returning `false`, and a later hook to replace it. */
  response: unknown;
  /** What was thrown, even after it was resolved. */
  readonly error: Error | undefined;
  /** The name of the interceptor whose `preHandle` returned `false`, if one did. */
  readonly stoppedBy: string | undefined;
  /** Fires at the deadline, with the `DeadlineError` as its reason. It also fires when the client is known to have left. */
  readonly signal: AbortSignal;
  /** True for the first invocation of an on-demand environment. */
  readonly coldStart: boolean;
  /**
   * Adds to `state`. Return its result from `preHandle`, and the compiler learns the new keys. `Expected` is inferred
   * from where the result goes.
   */
  readonly provide: Provide;
  /** Sets `response`. Return its result from `preHandle` to stop the chain, or from a later hook to answer. */
  readonly respond: <Response>(response: Response) => Responded<Response>;
}

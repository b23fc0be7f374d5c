import type { Chain } from "./chain.js";
import type { Invocation } from "./invocation.js";
import type { Link } from "./plan.js";

/** What the engine leaves to the rest of the library: what counts as a failure, and how things reach the log. */
export interface Policy {
  /** Throws if what the handler or a `postHandle` has just made the response counts as thrown. `earlier` is what it replaced. */
  checkResult(invocation: Invocation, earlier: unknown): void;
  /** Throws if the final response must not leave. */
  checkAnswer(invocation: Invocation): void;
  /** Whether anything depends on the answer, as a commit does, and so has to be settled before that leaves. */
  mustSettle(invocation: Invocation): boolean;
  /** Settles it. If that fails, it makes the answer again. It never throws. */
  settle(chain: Chain): Promise<void>;
  /** Whether one of these interceptors answers an error that a later one throws on the way out. */
  answersLateErrors(invocation: Invocation, links: readonly Link[]): boolean;
  /** Whether a response tells the caller of a failure. */
  isFailure(invocation: Invocation, response: unknown): boolean;
  /** What `invocation.error` should show, now that the response is about to be dropped for `error`. */
  errorToShow(invocation: Invocation, error: Error): Error;
  /** Logs the invocation's error, if it would otherwise be lost because a hook has thrown while answering it. */
  logReplacedError(invocation: Invocation, interceptorName: string, thrown: unknown): void;
  logError(invocation: Invocation, message: string, error: unknown): void;
  /** Prints on the console, and never through a user's logger. */
  printError(invocation: Invocation, thrown: unknown): void;
  /** Gives a promise if any lines have yet to leave the process. */
  flushOutput(invocation: Invocation): Promise<unknown> | undefined;
}

import type { Callback, Context } from "aws-lambda";
import { isThenable } from "../utils/awaitable.js";
import { aFunction, check } from "../utils/options.js";

/**
 * Turns a callback-style handler into one that returns a promise. Whichever comes first settles it: the callback, or
 * a promise that the handler returns. It does not wait for the event loop to empty.
 *
 * @example
 * export const handler = withInterceptors(fromCallback(legacyHandler), [requestLog()]);
 */
export function fromCallback<Event, Result>(
  handler: (event: Event, context: Context, callback: Callback<Result>) => unknown,
): (event: Event, context: Context) => Promise<Result> {
  check("fromCallback", "handler", handler, aFunction);
  return (event, context) =>
    new Promise((resolve, reject) => {
      const returned = handler(event, context, (error, result) =>
        error === null || error === undefined ? resolve(result as Result) : reject(error),
      );
      if (isThenable(returned)) Promise.resolve(returned).then((result) => resolve(result as Result), reject);
    });
}

// The forms in which `pg` takes a query: with a promise, with a callback, or as a submittable such as a cursor.
import { ignore } from "../utils/awaitable.js";
import type { Submittable } from "./pg-types.js";

/** What has to see every query, whatever its form. */
export interface QueryGate {
  send(config: unknown, values: unknown): Promise<unknown>;
  /** Throws if the query is refused. `ended` settles when Postgres is done with it. */
  submit(parameters: unknown[], ended: Promise<unknown>): void;
}

/** A submittable has no promise, but `pg` ends it by calling one of these two methods. */
function endOf(query: Submittable): Promise<void> {
  const { handleError, handleReadyForQuery } = query;
  const ended = new Promise<void>((resolve, reject) => {
    query.handleError = (error, ...more) => {
      reject(error);
      return handleError.call(query, error, ...more);
    };
    query.handleReadyForQuery = (...parameters) => {
      resolve();
      return handleReadyForQuery.apply(query, parameters);
    };
  });
  ended.catch(ignore);
  return ended;
}

/** A `query` method that takes what `pg`'s takes, and leads all of it through the gate. */
export const queryThrough =
  (gate: QueryGate) =>
  (...parameters: unknown[]): unknown => {
    const [config, values] = parameters;
    const { submit, callback: inConfig } = Object(config);
    if (typeof submit === "function") {
      gate.submit(parameters, endOf(config as Submittable));
      return config;
    }

    const callback = [...parameters.slice(1), inConfig].find((candidate) => typeof candidate === "function");
    // A config may be an instance whose text is a getter, which a spread would lose.
    const plainConfig = inConfig ? Object.create(config as object, { callback: { value: undefined } }) : config;
    const result = gate.send(plainConfig, typeof values === "function" ? undefined : values);
    if (!callback) return result;
    result.then(
      (rows) => process.nextTick(callback, null, rows),
      (error) => process.nextTick(callback, error),
    );
    return undefined;
  };

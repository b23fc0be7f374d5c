import { jsonMarker, toTextContext } from "../http/gateway/context.js";
import { toJson } from "../http/response/to-json.js";
import { aString, type Rule, requireOptions } from "../utils/options.js";
import type { Question } from "./read-event.js";

/** What an authorizer's handler returns to let a caller in. */
export interface Principal {
  /** The backend's `user.id`. */
  principalId: string;
  /** Any JSON data. It is the backend's `user.claims`, and its `scopes` and `groups` are the user's. */
  context?: object | undefined;
  /** The API key of a REST API's usage plan. */
  usageIdentifierKey?: string | undefined;
}

const aRecord: Rule = {
  accepts: (value) => typeof value === "object" && value !== null && !(Symbol.iterator in value),
  expected: "a plain object",
};

/** Refuses anything else, since a hand-written `isAuthorized: false` or Deny must not pass for a principal. */
export function checkPrincipal(result: unknown): asserts result is Principal {
  const owner = "authorizer: the handler must return { principalId, context }";
  requireOptions(owner, Object(result), { principalId: aString }, { context: aRecord, usageIdentifierKey: aString });
}

/** The context in the form that this gateway takes. Only a simple response is sure to take more than text. */
export function contextFor(
  { principalId, context }: Principal,
  { version }: Question,
  isSimple: boolean,
): Record<string, unknown> {
  const { principalId: _, ...data } = JSON.parse(toJson(context ?? {}) as string);
  for (const key of version === "1.0" ? [jsonMarker, "claims"] : [jsonMarker]) {
    if (key in data) throw new TypeError(`authorizer: the context key ${key} is reserved`);
  }
  const encoded = isSimple ? data : toTextContext(data);
  // An HTTP API passes on nothing but the context.
  return version === undefined ? encoded : { ...encoded, principalId };
}

import { randomUUID } from "node:crypto";
import { mistake } from "../chain/errors.js";
import type { Interceptor } from "../chain/interceptor.js";
import type { Invocation, NoState } from "../chain/invocation.js";
import { durableExecutionOf, functionNameOf, remainingMsOf } from "../support/lambda-context.js";
import { aBoolean, aFunction, havingMethods, requireOptions } from "../support/options.js";
import { identifyRecord } from "../support/records.js";
import { digest } from "./digest.js";
import { Hold } from "./hold.js";
import { IdempotencyError } from "./idempotency-error.js";
import { formatVersion, type IdempotencyRecord, type IdempotencyStore } from "./store.js";
import { readResult } from "./stored-result.js";

/** Options for `idempotent`. Annotate the parameter of `key` to say which event and state the functions need. */
export interface IdempotentOptions<Event = unknown, Needs = NoState> {
  store: IdempotencyStore;
  /**
   * What makes two calls the same call: a value, or an array of parts such as the caller and their key. It counts as
   * missing if it, or one of its parts, is `undefined`, `null` or empty.
   */
  key: (invocation: Invocation<Event, Needs>) => unknown;
  /** What must be the same each time a key is used, such as the body. The order of object keys is ignored. */
  fingerprint?: (invocation: Invocation<Event, Needs>) => unknown;
  /** How long an answer is kept. Default 3,600. */
  ttlSeconds?: number;
  /** With `false`, a call without a key runs unprotected instead of being refused. */
  requireKey?: boolean;
}

const aStore = havingMethods(["claim", "complete", "release"], "an idempotency store, such as memoryStore()");

/** How long a key is held when the context does not tell the timeout: the longest that is usual. */
const fallbackHoldMs = 900_000;

function isMissing(key: unknown): boolean {
  const isComposite = Array.isArray(key) || {}.toString.call(key) === "[object Object]";
  const parts = isComposite ? Object.values(key as object) : [key];
  return parts.length === 0 || parts.some((part) => part === undefined || part === null || part === "");
}

/** What a repeat gets, given the record that is in its way. */
function replay(found: IdempotencyRecord, wanted: IdempotencyRecord, invocation: Invocation): unknown {
  if (found.version !== formatVersion)
    throw mistake("idempotent", `found a record in format ${found.version}: upgrade the library`);
  // A fingerprint that was added or removed by a deployment leaves nothing to compare.
  if (found.fingerprint && wanted.fingerprint && found.fingerprint !== wanted.fingerprint)
    throw new IdempotencyError("mismatch");
  if (found.status !== "completed") throw new IdempotencyError("in-progress");
  if (found.result !== undefined) return readResult(found.result);
  // Nobody reads a record's answer, and refusing it would only bring it back.
  if (identifyRecord(invocation.event)) return undefined;
  throw new IdempotencyError("answer-not-kept");
}

/**
 * Runs the handler once for each key, and gives every repeat the first answer. List it after authentication and
 * validation, and after `compression()`.
 *
 * @example
 * idempotent({
 *   store: dynamoDbStore({ client, table: "idempotency" }),
 *   key: ({ state }: Invocation<unknown, HttpState & { user: JwtClaims; body: unknown }>) =>
 *     [state.user.sub, state.request.headers["idempotency-key"]],
 *   fingerprint: ({ state }) => state.body,
 * })
 */
export function idempotent<Event = unknown, Needs = NoState>(
  options: IdempotentOptions<Event, Needs>,
): NoInfer<Interceptor<Event, Needs>> {
  const required = { store: aStore, key: aFunction };
  requireOptions("idempotent", options, required, {
    fingerprint: aFunction,
    ttlSeconds: { accepts: (value) => Number.isFinite(value) && (value as number) > 0, expected: "a number above 0" },
    requireKey: aBoolean,
  });
  const { store, key, fingerprint, ttlSeconds = 3600, requireKey = true } = options as IdempotentOptions;
  const ttlMs = Math.ceil(ttlSeconds * 1000);
  const holds = new WeakMap<Invocation, Hold>();

  async function recordFor(invocation: Invocation): Promise<IdempotencyRecord> {
    const hashed = fingerprint && { fingerprint: digest(await fingerprint(invocation)) };
    // A durable execution outlives each of its invocations, and must know its own hold when it is replayed.
    const execution = durableExecutionOf(invocation);
    const holdMs = execution ? ttlMs : (remainingMsOf(invocation) ?? fallbackHoldMs);
    const owner = execution ? digest(execution) : randomUUID();
    return {
      version: formatVersion,
      status: "in-progress",
      owner,
      expiresAt: Date.now() + Math.ceil(holdMs),
      ...hashed,
    };
  }

  const interceptor: Interceptor = {
    name: "idempotent",
    async preHandle(invocation) {
      if ((invocation.event as { CheckpointToken?: string } | null)?.CheckpointToken) {
        throw mistake("idempotent", "would store a suspension as the answer: use it inside withDurableExecution()");
      }
      const given = await key(invocation);
      if (isMissing(given)) {
        if (requireKey) throw new IdempotencyError("missing-key");
        return true;
      }
      const scoped = `${functionNameOf(invocation)}#${digest(given)}`;
      const record = await recordFor(invocation);
      const found = await store.claim(scoped, record, Date.now());
      // Finding our own record means that the write was retried after its reply was lost, or that this is a replay.
      const ours = !found || (found.owner === record.owner && found.status === "in-progress");
      if (!ours) return invocation.respond(replay(found, record, invocation));
      holds.set(invocation, new Hold(invocation, scoped, record));
      return true;
    },
    postHandle(invocation) {
      const hold = holds.get(invocation);
      if (hold) hold.handled = true;
    },
    beforeSend: (invocation, response) => holds.get(invocation)?.capture(response),
    afterCompletion: (invocation, error) => holds.get(invocation)?.settle(store, ttlMs, error),
  };
  return interceptor as never;
}

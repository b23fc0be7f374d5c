import { interceptorError } from "../engine/chain/errors.js";
import type { Interceptor } from "../engine/chain/interceptor.js";
import { internalsOf } from "../engine/chain/internals.js";
import type { Invocation, NoState } from "../engine/chain/invocation.js";
import { durableExecutionOf, functionNameOf, lambdaContextOf, remainingMsOf } from "../engine/chain/lambda-context.js";
import { PerInvocation } from "../engine/chain/per-invocation.js";
import { chainsInTransaction } from "../engine/outcome/open-transactions.js";
import { identifyRecord } from "../payloads/records.js";
import { loadCrypto } from "../utils/load-early.js";
import { aBoolean, aFunction, havingMethods, requireOptions } from "../utils/options.js";
import { callStore } from "./call-store.js";
import { digest } from "./digest.js";
import { Hold } from "./hold.js";
import { IdempotencyError } from "./idempotency-error.js";
import { checkKey, isMissing } from "./key.js";
import { checkTenant, isOwnHold, ownerFor } from "./owner.js";
import type { JoiningStore } from "./store.js";
import { forCall, formatVersion, type IdempotencyRecord, type IdempotencyStore } from "./store.js";
import { readResult } from "./stored-result.js";
import { UncommittedKeys } from "./uncommitted.js";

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

/**
 * The keys that each run of a durable execution holds. They all have one owner, so the store cannot tell a duplicate inside
 * that run from a replay that resumes.
 */
const heldInRun = new WeakMap<object, Set<string>>();

function keysHeldInRunOf(invocation: Invocation): Set<string> | undefined {
  if (!durableExecutionOf(invocation)) return undefined;
  const run = lambdaContextOf(invocation);
  const keys = heldInRun.get(run) ?? new Set();
  heldInRun.set(run, keys);
  return keys;
}

/** The answer to a repeated call, given the record that is already stored for its key. */
function replay(found: IdempotencyRecord, wanted: IdempotencyRecord, invocation: Invocation): unknown {
  if (found.version !== formatVersion)
    throw interceptorError("idempotent", `found a record in format ${found.version}: upgrade the library`);
  // A fingerprint that was added or removed by a deployment leaves nothing to compare.
  if (found.fingerprint && wanted.fingerprint && found.fingerprint !== wanted.fingerprint)
    throw new IdempotencyError("mismatch");
  if (found.status !== "completed") throw new IdempotencyError("in-progress");
  if (found.result !== undefined) return readResult(found.result);
  // Nobody reads the answer to a batch's record, and failing the record would only have it delivered again.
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
  loadCrypto();
  const ttlMs = Math.ceil(ttlSeconds * 1000);
  const holds = new PerInvocation<Hold>();
  const uncommitted = new PerInvocation<UncommittedKeys>();

  /** Where this call's success has to wait, if a chain around it has a transaction open. */
  function uncommittedAround(invocation: Invocation): UncommittedKeys | undefined {
    const owner = chainsInTransaction(internalsOf(invocation).outer).at(-1);
    if (!owner) return undefined;
    if (!uncommitted.get(owner)) uncommitted.set(owner, new UncommittedKeys(owner, ttlMs));
    return uncommitted.get(owner);
  }

  async function recordFor(invocation: Invocation): Promise<IdempotencyRecord> {
    const hashed = fingerprint && { fingerprint: digest(await fingerprint(invocation)) };
    // A durable execution outlives each of its invocations.
    const holdMs = durableExecutionOf(invocation) ? ttlMs : (remainingMsOf(invocation) ?? fallbackHoldMs);
    const owner = ownerFor(invocation);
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
    openApi: {
      responses: {
        ...(requireKey && { 400: "The idempotency key is missing" }),
        409: "A request with this idempotency key is in progress, or its answer was not kept",
        ...(fingerprint && { 422: "The idempotency key was first used for a different request" }),
      },
    },
    async preHandle(invocation) {
      if ((invocation.event as { CheckpointToken?: string } | null)?.CheckpointToken) {
        throw interceptorError(
          "idempotent",
          "would store a suspension as the answer: use it inside withDurableExecution()",
        );
      }
      const given = await key(invocation);
      if (isMissing(given)) {
        if (requireKey) throw new IdempotencyError("missing-key");
        return true;
      }
      checkKey(given);
      const id = `${functionNameOf(invocation)}#${digest(given)}`;
      const wanted = await recordFor(invocation);
      const earlier = await uncommittedAround(invocation)?.earlierSuccess(id, invocation);
      if (earlier) return invocation.respond(replay(earlier, wanted, invocation));
      const heldKeys = keysHeldInRunOf(invocation);
      if (heldKeys?.has(id)) throw new IdempotencyError("in-progress");
      heldKeys?.add(id);
      const own =
        (store as JoiningStore)[forCall]?.(invocation, id, () => holds.get(invocation)?.completed(ttlMs)) ?? store;
      try {
        const found = await callStore((signal) => own.claim(id, wanted, Date.now(), signal), {
          // Not given up when the client leaves: the store may have written the claim, and nobody would then free it.
          signal: internalsOf(invocation).clock?.signal,
        });
        if (found && !isOwnHold(found, wanted)) {
          checkTenant(found, given, invocation);
          return invocation.respond(replay(found, wanted, invocation));
        }
        holds.set(invocation, new Hold(invocation, own, id, { ...wanted, owner: found?.owner ?? wanted.owner }));
        return true;
      } finally {
        if (!holds.get(invocation)) heldKeys?.delete(id);
      }
    },
    postHandle(invocation) {
      const hold = holds.get(invocation);
      if (hold) hold.handled = true;
    },
    beforeSend: (invocation, response) => holds.get(invocation)?.capture(response),
    async afterCompletion(invocation) {
      const hold = holds.get(invocation);
      if (!hold) return;
      if (hold.awaitsOuterCommit) uncommittedAround(invocation)?.add(hold);
      else await hold.settle(ttlMs, invocation);
      keysHeldInRunOf(invocation)?.delete(hold.key);
    },
  };
  return interceptor as never;
}

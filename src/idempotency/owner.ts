// A record's `owner` is opaque to stores. Under Lambda's tenant isolation it ends in a mark of the tenant.

import { interceptorError } from "../engine/chain/errors.js";
import type { Invocation } from "../engine/chain/invocation.js";
import { contextIdsOf, durableExecutionOf } from "../engine/chain/lambda-context.js";
import { digest } from "./digest.js";
import { partsOf } from "./key.js";
import type { IdempotencyRecord } from "./store.js";

const separator = "@tenant:";

const attemptOf = (owner = "") => owner.split(separator)[0];

/** Who holds a key for this invocation. A durable execution must know its own hold when it is replayed. */
export function ownerFor(invocation: Invocation): string {
  const execution = durableExecutionOf(invocation);
  const attempt = execution ? digest(execution) : process.getBuiltinModule("node:crypto").randomUUID();
  const { tenantId } = contextIdsOf(invocation);
  return tenantId ? attempt + separator + digest(tenantId) : attempt;
}

/** Whether a record is our own hold: a write was retried after its reply was lost, or a durable execution resumes. */
export const isOwnHold = (found: IdempotencyRecord, wanted: IdempotencyRecord): boolean =>
  found.status === "in-progress" && attemptOf(found.owner) === attemptOf(wanted.owner);

/**
 * Refuses a record that is, or may be, another tenant's. A record with no tenant mark is accepted only if the key names
 * the tenant.
 */
export function checkTenant(found: IdempotencyRecord, key: unknown, invocation: Invocation): void {
  const { tenantId } = contextIdsOf(invocation);
  const mark = found.owner?.split(separator)[1];
  const isOurs = mark === undefined ? !tenantId || namesTenant(key, tenantId) : !!tenantId && mark === digest(tenantId);
  if (!isOurs)
    throw interceptorError(
      "idempotent",
      "found a record that may be another tenant's: put context.tenantId in the key",
    );
}

function namesTenant(key: unknown, tenantId: string): boolean {
  return partsOf(key).some(
    (part) => typeof part === "string" && (part === tenantId || part.split(/[#:/|]/).includes(tenantId)),
  );
}

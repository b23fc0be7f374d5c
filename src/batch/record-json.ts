import { interceptorError } from "../engine/chain/errors.js";
import type { Interceptor } from "../engine/chain/interceptor.js";
import type { NoState } from "../engine/chain/invocation.js";
import { type JsonOptions, jsonRules } from "../payloads/parse-json.js";
import { PayloadError } from "../payloads/payload-error.js";
import { type BatchRecord, identifyRecord, type OtherRecord } from "../payloads/records.js";
import { aSchema, describeMismatch, runSchema, type Schema } from "../payloads/schema.js";
import { check, checkOptions } from "../utils/options.js";
import { payloadOf, probe } from "./payload.js";

/**
 * Provides a record's payload as `state.body`, checked and typed by a schema if one is given. It undoes base64, gzip,
 * SNS envelopes and DynamoDB's attribute values. A Kafka tombstone has no payload, and the schema decides on that.
 *
 * @example
 * eachRecord(async (record, context, { state }) => ship(state.body.orderId), [recordJson(Order)]);
 */
export function recordJson<Body = unknown>(
  schema?: Schema<Body>,
  options: JsonOptions = {},
): Interceptor<BatchRecord, NoState, { body: NoInfer<Body> }> & {
  /** For the compiler only: further record types that it can read. A handler gets them only if its annotation names them. */
  readonly "~alsoFor"?: OtherRecord;
} {
  checkOptions("recordJson", options, jsonRules);
  check("recordJson", "schema", schema, aSchema);
  return {
    name: "recordJson",
    async preHandle({ event, provide, respond }) {
      const known = identifyRecord(event);
      if (!known) throw interceptorError("recordJson", "expected one record: list it in eachRecord()");
      const payload = payloadOf(known, options);
      if (payload === probe) return respond(undefined);

      let result = await runSchema(schema, payload);
      // A schema may allow for no payload with optional() or with nullable().
      if (result.issues && payload === undefined) result = await runSchema(schema, null);
      if (result.issues) throw new PayloadError(describeMismatch("The record", result.issues));
      return provide({ body: result.value });
    },
  };
}

import type { Interceptor } from "../engine/chain/interceptor.js";
import type { NoState } from "../engine/chain/invocation.js";
import { checkParsed, type JsonOptions, jsonRules, parseJson } from "../payloads/parse-json.js";
import { PayloadError, refusePayload } from "../payloads/payload-error.js";
import { isEventBridgeEvent } from "../payloads/records.js";
import { aSchema, describeMismatch, runSchema, type Schema } from "../payloads/schema.js";
import { check, checkOptions } from "../utils/options.js";

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** Senders often encode an object twice, so that it arrives as a string. Any other text stays as it is. */
function fromText(text: string, options: JsonOptions): unknown {
  const trimmed = text.trimStart();
  if (!/^[[{]/.test(trimmed)) return text;
  try {
    return parseJson(trimmed, refusePayload, options);
  } catch (refusal) {
    if (isJson(trimmed)) throw refusal;
    return text;
  }
}

function payloadOf(event: unknown, options: JsonOptions): unknown {
  const payload = isEventBridgeEvent(event) ? event.detail : event;
  if (typeof payload === "string") return fromText(payload, options);
  checkParsed(payload, refusePayload, options);
  return payload;
}

/**
 * Provides `state.body`: an EventBridge event's `detail`, or the whole payload of a direct invoke. It is checked and typed
 * by a schema if one is given, and a mismatch fails the invocation.
 *
 * @example
 * withInterceptors(async (event, context, { state }) => ship(state.body.orderId), [eventJson(Order)]);
 */
export function eventJson<Body = unknown>(
  schema?: Schema<Body>,
  options: JsonOptions = {},
): Interceptor<unknown, NoState, { body: NoInfer<Body> }> {
  check("eventJson", "schema", schema, aSchema);
  checkOptions("eventJson", options, jsonRules);
  return {
    name: "eventJson",
    async preHandle({ event, provide }) {
      const result = await runSchema(schema, payloadOf(event, options));
      if (result.issues) throw new PayloadError(describeMismatch("The event", result.issues));
      return provide({ body: result.value });
    },
  };
}

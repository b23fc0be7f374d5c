import { parseJson } from "../payloads/parse-json.js";
import type { Refuse } from "../payloads/refuse.js";
import { aSchema, describeMismatch, type OutputOf, runSchema, type Schema } from "../payloads/schema.js";
import { aBoolean, aString, check, checkOptions, havingMethods, type Rule } from "../utils/options.js";
import { withoutOwnKeys } from "./own-keys.js";

/** How a stored value is read. */
export interface ValueOptions {
  /** Parses the value as JSON. */
  json?: boolean;
  /** Checks and types the value, after any parsing. */
  schema?: Schema;
}

/** What a loader with these options gives. */
export type ValueOf<Options, Plain = string> = Options extends { schema: infer Given }
  ? OutputOf<Given>
  : "json" extends keyof Options
    ? Options["json"] extends false
      ? Plain
      : unknown
    : Plain;

/** The rules for `ValueOptions`. */
export const valueRules = { json: aBoolean, schema: aSchema };

/** Refuses a stored value in the words that are used for a body. */
export const refusingAs =
  (subject: string): Refuse =>
  (_status, message) =>
    new TypeError(message.replace("The body", () => subject));

/** Checks a loader's arguments when it is made. */
export function checkLoader(owner: string, name: unknown, options: object, ownRules?: Record<string, Rule>): void {
  check(owner, "the name", name, aString);
  checkOptions(owner, options, {
    ...valueRules,
    client: havingMethods(["send"], "an AWS SDK client"),
    ...ownRules,
  });
}

/** Parses and checks a value. Its errors name the `subject`, and never quote the value or its keys. */
export async function readValue(subject: string, stored: unknown, { json, schema }: ValueOptions): Promise<unknown> {
  const value =
    json && typeof stored === "string" ? parseJson(stored.replace(/^\ufeff/, ""), refusingAs(subject)) : stored;
  const result = await runSchema(schema, value);
  if (result.issues)
    throw new TypeError(describeMismatch(subject, await withoutOwnKeys(schema as Schema, result.issues)));
  return result.value;
}

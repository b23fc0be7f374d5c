import { runSchema, type Schema, type SchemaResult } from "../../payloads/schema.js";
import { checkFields } from "./check-fields.js";
import type { Fields } from "./fields.js";

/** Reads a list as OpenAPI writes one in a header or a path. */
export const splitAtCommas = (value: unknown): unknown[] =>
  typeof value === "string" ? value.split(",").map((item) => item.trim()) : [value];

/**
 * A Standard Schema does not say which names it reads. So when it asks for one with capitals, the header is copied to that
 * spelling, where a library that clones its input finds it too.
 */
function inAnyCase(headers: Fields<unknown>): Fields<unknown> {
  function having(name: string | symbol): Fields<unknown> {
    if (typeof name === "string" && !(name in headers) && name.toLowerCase() in headers) {
      headers[name] = headers[name.toLowerCase()];
    }
    return headers;
  }
  return new Proxy(headers, {
    get: (_, name) => Reflect.get(having(name), name),
    has: (_, name) => Reflect.has(having(name), name),
    getOwnPropertyDescriptor: (_, name) => Reflect.getOwnPropertyDescriptor(having(name), name),
  });
}

/** Runs a schema on headers, however it spells their names. A header that it wants as a list is split at its commas. */
export function checkHeaders(schema: Schema, headers: object): Promise<SchemaResult<unknown>> {
  const validate = (fields: unknown) => runSchema(schema, inAnyCase(fields as Fields<unknown>));
  return checkFields({ "~standard": { validate } }, Object.assign(Object.create(null), headers), splitAtCommas);
}

import { refuseRequest } from "../http-error.js";

/** Values by name. A name that is repeated has an array. */
export type Fields<Value> = Record<string, Value | Value[] | undefined>;

/** Gathers pairs by name. Brackets and dots in a name mean nothing, so there is no nesting to abuse. */
export function gatherFields<Value>(pairs: Iterable<readonly [string, Value]>): Fields<Value> {
  const fields: Fields<Value> = Object.create(null);
  for (const [name, value] of pairs) {
    if (name === "__proto__") throw refuseRequest(400, "The request has the forbidden name __proto__");
    const earlier = fields[name];
    if (Array.isArray(earlier)) earlier.push(value);
    else fields[name] = earlier === undefined ? value : [earlier, value];
  }
  return fields;
}

import { pathOf, runSchema, type Schema, type SchemaResult } from "../../payloads/schema.js";
import type { Fields } from "./fields.js";

type ToList = (value: unknown) => unknown[];

const withLists = (fields: Fields<unknown>, names: readonly string[], toList: ToList): Fields<unknown> =>
  Object.assign(Object.create(null), fields, Object.fromEntries(names.map((name) => [name, toList(fields[name])])));

/** The names that the schema refused as a whole, as opposed to refusing an item of their list. */
function refusedNames(result: SchemaResult<unknown>): Set<unknown> {
  const paths = result.issues?.map(pathOf) ?? [];
  return new Set(paths.filter(([, inner]) => typeof inner !== "number").map(([name]) => name));
}

/**
 * Runs a schema on a query or a form, where a list of one looks like a single value. A Standard Schema does not say which
 * it wants, so a single value that it refuses is offered again as a list.
 */
export async function checkFields<Output>(
  schema: Schema<Output> | undefined,
  fields: Fields<unknown> | undefined,
  toList: ToList = (value) => [value],
): Promise<SchemaResult<Output>> {
  const asSent = await runSchema(schema, fields);
  if (!asSent.issues || !fields) return asSent;
  const refused = refusedNames(asSent);
  const singles = Object.keys(fields).filter((name) => refused.has(name) && !Array.isArray(fields[name]));
  if (singles.length === 0) return asSent;

  const asLists = await runSchema(schema, withLists(fields, singles, toList));
  const stillRefused = refusedNames(asLists);
  const lists = singles.filter((name) => !stillRefused.has(name));
  if (lists.length === singles.length) return asLists;
  return lists.length === 0 ? asSent : runSchema(schema, withLists(fields, lists, toList));
}

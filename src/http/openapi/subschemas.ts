import type { JsonObject } from "./document.js";

// Only these keywords hold schemas. What is inside `const`, `default`, `enum` and `examples` is data.
const schemaMaps = ["properties", "patternProperties", "dependentSchemas", "$defs", "definitions"];
const schemasOrLists = [
  "additionalProperties",
  "allOf",
  "anyOf",
  "contains",
  "contentSchema",
  "else",
  "if",
  "items",
  "not",
  "oneOf",
  "prefixItems",
  "propertyNames",
  "then",
  "unevaluatedItems",
  "unevaluatedProperties",
];

/** Whether a value is an object, as opposed to one of the schemas `true` and `false`. */
export const isObject = (value: unknown): value is JsonObject => typeof value === "object" && value !== null;

/** A copy of a schema in which `change` has been applied to it and to every schema inside it, the innermost first. */
export function mapSchemas(
  schema: JsonObject,
  change: (schema: JsonObject, keyword: string) => JsonObject,
  keyword = "",
): JsonObject {
  const copy = { ...schema };
  for (const [key, value] of Object.entries(schema)) {
    const map = (inner: unknown) => (isObject(inner) ? mapSchemas(inner, change, key) : inner);
    if (schemasOrLists.includes(key)) copy[key] = Array.isArray(value) ? value.map(map) : map(value);
    if (schemaMaps.includes(key) && isObject(value)) {
      copy[key] = Object.fromEntries(Object.entries(value).map(([name, inner]) => [name, map(inner)]));
    }
  }
  return change(copy, keyword);
}

/** Whether any schema in this one passes a test. */
export function someSchema(schema: JsonObject, test: (schema: JsonObject, keyword: string) => boolean): boolean {
  let isFound = false;
  mapSchemas(schema, (inner, keyword) => {
    isFound ||= test(inner, keyword);
    return inner;
  });
  return isFound;
}

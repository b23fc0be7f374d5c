import { type Issue, pathOf, runSchema, type Schema, type SchemaIssue } from "../payloads/schema.js";

const maxIssues = 10;
const maxDepth = 8;

/** A value that is empty at the end of this path. */
const emptyAt = (path: Issue["path"]): unknown =>
  path.reduceRight<unknown>(
    (inner, key) => (typeof key === "number" ? Array(key + 1).fill(inner) : { [key]: inner }),
    {},
  );

/** Whether the last key of a path is one that the schema names. If so, the schema reports it as missing from an empty value. */
async function isSchemasKey(schema: Schema, path: Issue["path"]): Promise<boolean> {
  try {
    const { issues = [] } = await runSchema(schema, emptyAt(path.slice(0, -1)));
    return issues.map(pathOf).some((missed) => path.every((key, index) => missed[index] === key));
  } catch {
    return false;
  }
}

/** The issues with `*` for each key that comes from the value, as in a map from API keys to tenants. */
export async function withoutOwnKeys(schema: Schema, issues: readonly SchemaIssue[]): Promise<SchemaIssue[]> {
  const hidden: SchemaIssue[] = [];
  for (const issue of issues.slice(0, maxIssues)) {
    const path = pathOf(issue).slice(0, maxDepth);
    const shown: Issue["path"] = [];
    for (const [index, key] of path.entries()) {
      const isIndex = typeof key === "number" && key < 10_000;
      shown.push(isIndex || (await isSchemasKey(schema, path.slice(0, index + 1))) ? key : "*");
      if (typeof key === "number" && !isIndex) break;
    }
    hidden.push({ path: shown, message: "" });
  }
  return hidden;
}

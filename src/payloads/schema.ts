import type { Awaitable } from "../utils/awaitable.js";
import type { Rule } from "../utils/options.js";
import { cut, oneLine } from "../utils/text.js";

/** One reason for a failure, as a schema library gives it. */
export interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

/** What running a schema gives. */
export type SchemaResult<Output> =
  { readonly value: Output; readonly issues?: undefined } | { readonly issues: readonly SchemaIssue[] };

/** Any [Standard Schema](https://standardschema.dev), such as one from Zod, Valibot or ArkType. */
export interface Schema<Output = unknown> {
  readonly "~standard": {
    readonly validate: (value: unknown) => Awaitable<SchemaResult<Output>>;
  };
}

/** What a schema gives for valid input. */
export type OutputOf<S> = S extends Schema<infer Output> ? Output : never;

/** One reason why input failed its schema. */
export interface Issue {
  path: (string | number)[];
  message: string;
}

/** Accepts a Standard Schema, or no schema. */
export const aSchema: Rule = {
  accepts: (value) => value === undefined || typeof (value as Schema | null)?.["~standard"]?.validate === "function",
  expected: "a Standard Schema",
};

/** Runs a schema. With none, any value passes as it is. */
export const runSchema = <Output>(
  schema: Schema<Output> | undefined,
  value: unknown,
): Awaitable<SchemaResult<Output>> => (schema ? schema["~standard"].validate(value) : { value: value as Output });

/** An issue's path as plain keys. */
export const pathOf = ({ path = [] }: SchemaIssue): Issue["path"] =>
  Array.from(path, (step) => {
    const key = typeof step === "object" ? step.key : step;
    return typeof key === "number" ? key : String(key);
  });

/**
 * The first 100 issues, with nothing but path and message, since some libraries attach the whole input. Both are cut
 * short, since both can quote it.
 */
export const plainIssues = (issues: readonly SchemaIssue[]): Issue[] =>
  issues.slice(0, 100).map((issue) => ({
    path: pathOf(issue)
      .slice(0, 32)
      .map((key) => (typeof key === "string" ? cut(key, 100) : key)),
    message: cut(String(issue.message), 500),
  }));

/** A message for the log. It names the paths and leaves out the messages, in which some libraries quote the value. */
export function describeMismatch(subject: string, issues: readonly SchemaIssue[]): string {
  const paths = new Set(plainIssues(issues).map(({ path }) => path.join(".") || "(the whole value)"));
  return `${subject} does not match its schema at: ${oneLine(cut([...paths].join(", "), 2000))}`;
}

/** What a schema takes, or anything if it does not say. */
export type InputOf<S> = S extends {
  readonly "~standard": { readonly types?: { readonly input: infer Input } | undefined };
}
  ? Input
  : unknown;

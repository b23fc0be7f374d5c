import type { Awaitable } from "../chain/awaitable.js";
import type { Rule } from "../chain/check-options.js";
interface SchemaIssue {
    readonly message: string;
    readonly path?: readonly (PropertyKey | {
        readonly key: PropertyKey;
    })[] | undefined;
}
type SchemaResult<Output> = {
    readonly value: Output;
    readonly issues?: undefined;
} | {
    readonly issues: readonly SchemaIssue[];
};
export interface Schema<Output = unknown> {
    readonly "~standard": {
        readonly validate: (value: unknown) => Awaitable<SchemaResult<Output>>;
    };
}
export type OutputOf<S> = S extends Schema<infer Output> ? Output : never;
export interface Issue {
    path: (string | number)[];
    message: string;
}
export declare const aSchema: Rule;
export declare const runSchema: <Output>(schema: Schema<Output> | undefined, value: unknown) => Awaitable<SchemaResult<Output>>;
export declare const plainIssues: (issues: readonly SchemaIssue[]) => Issue[];
export declare function schemaMismatch(subject: string, issues: readonly SchemaIssue[]): TypeError;
export {};

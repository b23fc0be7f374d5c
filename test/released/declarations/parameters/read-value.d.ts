import { type Rule } from "../chain/check-options.js";
import { type OutputOf, type Schema } from "../support/schema.js";
export interface ValueOptions {
    json?: boolean;
    schema?: Schema;
}
export type ValueOf<Options, Plain = string> = Options extends {
    schema: infer Given;
} ? OutputOf<Given> : "json" extends keyof Options ? Options["json"] extends false ? Plain : unknown : Plain;
export declare function checkLoader(owner: string, name: unknown, options: object, ownRules?: Record<string, Rule>): void;
export declare function readValue(subject: string, stored: string | Uint8Array, { json, schema }: ValueOptions): Promise<unknown>;

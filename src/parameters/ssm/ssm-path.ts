import { GetParametersByPathCommand } from "@aws-sdk/client-ssm";
import { check, matching } from "../../utils/options.js";
import type { Loader } from "../parameters.js";
import { checkLoader, readValue, type ValueOf } from "../read-value.js";
import type { Client } from "./batched.js";
import { sharedClient } from "./shared-client.js";
import type { SsmOptions } from "./ssm.js";

/** The parameters under a path, nested by the slashes in their names. */
export interface ParameterTree {
  [name: string]: string | ParameterTree | undefined;
}

/** Parameter Store holds 100,000 parameters at most, and gives ten to a page. */
const maxPages = 10_000;

/** Each parameter's value, by its full name. A page may be empty and still be followed by more. */
async function fetchAll(client: Client, Path: string): Promise<Map<string, string>> {
  const values = new Map<string, string>();
  let NextToken: string | undefined;
  for (let page = 0; page < maxPages; page++) {
    const answer = await client.send(
      new GetParametersByPathCommand({ Path, Recursive: true, WithDecryption: true, NextToken }),
    );
    for (const { Name = "", Value = "" } of answer.Parameters ?? []) values.set(Name, Value);
    NextToken = answer.NextToken;
    if (!NextToken) return values;
  }
  throw new RangeError(`The parameters under ${Path} take more than ${maxPages} pages`);
}

/** Nests values by what follows `prefix` in their names. */
function nested(values: readonly [string, unknown][], prefix: string): object {
  const leaves = new Map<string, unknown>();
  const branches = new Map<string, [string, unknown][]>();
  for (const [name, value] of values) {
    const [key = "", below] = name.replace(/^\/?/, "/").slice(prefix.length).split("/", 2);
    if (below === undefined) leaves.set(key, value);
    else if (branches.has(key)) branches.get(key)?.push([name, value]);
    else branches.set(key, [[name, value]]);
  }
  for (const [key, inside] of branches) {
    if (leaves.has(key))
      throw new TypeError(`The parameter ${prefix}${key} also has parameters under it: rename one of them`);
    leaves.set(key, nested(inside, `${prefix}${key}/`));
  }
  // Unlike an assignment, this takes `__proto__` as a name like any other.
  return Object.fromEntries(leaves);
}

/**
 * Loads and decrypts everything under a path of Parameter Store, as an object nested by `/`. `json` parses each value, and
 * `schema` checks the whole. It needs `@aws-sdk/client-ssm` and the permission `ssm:GetParametersByPath`.
 *
 * @example
 * parameters({ settings: ssmPath("/shop/prod", { schema: Settings }) })
 */
export function ssmPath<const Options extends SsmOptions = { json: false }>(
  path: string,
  options?: Options,
): Loader<ValueOf<Options, ParameterTree>> {
  const settings: SsmOptions = options ?? {};
  checkLoader("ssmPath", path, settings);
  check("ssmPath", "the path", path, matching(/^\//, "a string that starts with /"));
  const prefix = path.replace(/\/?$/, "/");
  const { json = false, schema } = settings;
  return async () => {
    const values: [string, unknown][] = [];
    for (const [name, text] of await fetchAll(settings.client ?? sharedClient(), prefix.slice(0, -1) || "/")) {
      values.push([name, await readValue(`The parameter ${name}`, text, { json })]);
    }
    return readValue(`The path ${path}`, nested(values, prefix), schema ? { schema } : {}) as never;
  };
}

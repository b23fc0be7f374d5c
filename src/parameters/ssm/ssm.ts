import type { Loader } from "../parameters.js";
import { checkLoader, readValue, type ValueOf, type ValueOptions } from "../read-value.js";
import { type Client, getParameter } from "./batched.js";
import { sharedClient } from "./shared-client.js";

/** Options for `ssm`. */
export interface SsmOptions extends ValueOptions {
  /** Default: one that all loaders share, configured from the environment. */
  client?: Client;
}

/**
 * Loads and decrypts a value from Parameter Store, by name or ARN, with an optional `:version` or `:label`. It needs
 * `@aws-sdk/client-ssm` and the permission `ssm:GetParameters`.
 *
 * @example
 * parameters({ greeting: ssm("/shop/greeting") })
 */
export function ssm<const Options extends SsmOptions = { json: false }>(
  name: string,
  options?: Options,
): Loader<ValueOf<Options>> {
  const settings: SsmOptions = options ?? {};
  checkLoader("ssm", name, settings);
  return async () => {
    const value = await getParameter(settings.client ?? sharedClient(), name);
    if (value === undefined) throw new Error(`The parameter ${name} does not exist`);
    return readValue(`The parameter ${name}`, value, settings) as never;
  };
}

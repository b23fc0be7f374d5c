import { GetSecretValueCommand, SecretsManagerClient } from "@aws-sdk/client-secrets-manager";
import { decodeText } from "../../payloads/decode-text.js";
import { aBoolean } from "../../utils/options.js";
import type { Loader } from "../parameters.js";
import { checkLoader, readValue, type ValueOf, type ValueOptions } from "../read-value.js";

/** Options for `secret`. */
export interface SecretOptions extends ValueOptions {
  /** Gives the secret as bytes. */
  binary?: boolean;
  /** Default: one that all loaders share, configured from the environment. */
  client?: Pick<SecretsManagerClient, "send">;
}

let shared: SecretsManagerClient | undefined;

function sharedClient(): SecretsManagerClient {
  shared ??= new SecretsManagerClient({});
  return shared;
}

async function fetchSecret(
  id: string,
  { client = sharedClient(), binary }: SecretOptions,
): Promise<string | Uint8Array> {
  const { SecretString, SecretBinary } = await client
    .send(new GetSecretValueCommand({ SecretId: id }))
    .catch((cause) => {
      // AWS's own message does not say which secret.
      throw cause?.name === "ResourceNotFoundException"
        ? new Error(`The secret ${id} does not exist`, { cause })
        : cause;
    });
  if (SecretString !== undefined) return binary ? Buffer.from(SecretString) : SecretString;
  if (!SecretBinary) throw new Error(`The secret ${id} has no value`);
  const notText = () => new TypeError(`The secret ${id} is not text: load it with { binary: true }`);
  return binary ? SecretBinary : decodeText(SecretBinary, "utf-8", notText);
}

/**
 * Loads the current version of a secret from Secrets Manager, by name or ARN. It needs
 * `@aws-sdk/client-secrets-manager` and the permission `secretsmanager:GetSecretValue`.
 *
 * @example
 * parameters({ database: secret("shop/database", { json: true, schema: Credentials }) })
 */
export function secret<const Options extends SecretOptions = { json: false }>(
  id: string,
  options?: Options,
): Loader<ValueOf<Options, Options extends { binary: true } ? Uint8Array : string>> {
  const settings: SecretOptions = options ?? {};
  checkLoader("secret", id, settings, { binary: aBoolean });
  if (settings.binary && settings.json) throw new TypeError("secret: choose either binary or json");
  return async () => readValue(`The secret ${id}`, await fetchSecret(id, settings), settings) as never;
}

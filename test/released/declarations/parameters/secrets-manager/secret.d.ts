import { SecretsManagerClient } from "@aws-sdk/client-secrets-manager";
import type { Loader } from "../parameters.js";
import { type ValueOf, type ValueOptions } from "../read-value.js";
export interface SecretOptions extends ValueOptions {
    binary?: boolean;
    client?: Pick<SecretsManagerClient, "send">;
}
export declare function secret<const Options extends SecretOptions = {
    json: false;
}>(id: string, options?: Options): Loader<ValueOf<Options, Options extends {
    binary: true;
} ? Uint8Array : string>>;

import type { Loader } from "../parameters.js";
import { type ValueOf, type ValueOptions } from "../read-value.js";
import { type Client } from "./batched.js";
export interface SsmOptions extends ValueOptions {
    client?: Client;
}
export declare function ssm<const Options extends SsmOptions = {
    json: false;
}>(name: string, options?: Options): Loader<ValueOf<Options>>;

import { KeyObject, type webcrypto } from "node:crypto";
export type JwtKey = string | Uint8Array | KeyObject | webcrypto.CryptoKey | {
    kty?: string | undefined;
};
export declare function readKey(key: JwtKey, algorithms: readonly string[]): KeyObject;

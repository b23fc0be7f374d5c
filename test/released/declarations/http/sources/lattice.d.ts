import { type Dialect } from "./source.js";
export interface LatticeEventV1 {
    raw_path: string;
    method: string;
    headers: Record<string, string>;
    query_string_parameters?: Record<string, string>;
    body?: string;
    is_base64_encoded?: boolean;
}
export interface LatticeEventV2 {
    version: string;
    path: string;
    method: string;
    headers: Record<string, string[] | string>;
    queryStringParameters?: Record<string, string[] | string>;
    body?: string;
    isBase64Encoded?: boolean;
    requestContext: {
        serviceArn: string;
    };
}
type EitherVersion = Partial<LatticeEventV1 & LatticeEventV2> & {
    method: string;
};
export declare const lattice: Dialect<EitherVersion>;
export {};

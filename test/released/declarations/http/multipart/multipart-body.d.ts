import type { Interceptor } from "../../chain/interceptor.js";
import type { Schema } from "../../support/schema.js";
import { type Fields } from "../fields.js";
import type { HttpState } from "../http.js";
export interface UploadedFile {
    filename: string;
    contentType: string;
    bytes: Uint8Array;
}
export interface MultipartBodyOptions {
    maxBytes?: number | undefined;
    maxPartBytes?: number | undefined;
    maxParts?: number | undefined;
}
export declare function multipartBody<Body = Fields<string | UploadedFile> | undefined>(schema?: Schema<Body>, options?: MultipartBodyOptions): Interceptor<unknown, HttpState, {
    body: NoInfer<Body>;
}>;

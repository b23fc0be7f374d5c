export { type MultipartBodyOptions, multipartBody } from "./multipart-body.js";
export type { UploadedFile } from "./read-form.js";

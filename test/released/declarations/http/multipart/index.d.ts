export { type MultipartBodyOptions, multipartBody, type UploadedFile } from "./multipart-body.js";

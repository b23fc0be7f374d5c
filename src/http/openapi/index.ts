export type { OpenApiDocument } from "./document.js";
export { type OpenApiOptions, openApi } from "./open-api.js";

export type { JsonOptions } from "../payloads/parse-json.js";
export { PayloadError } from "../payloads/payload-error.js";
export { eventJson } from "./event-json.js";

export type { JsonOptions } from "../support/parse-json.js";
export { PayloadError } from "../support/payload-error.js";
export { eventJson } from "./event-json.js";

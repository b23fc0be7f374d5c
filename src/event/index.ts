export type { JsonOptions } from "../support/parse-json.js";
export { eventJson } from "./event-json.js";

export type { BatchRecord } from "../support/records.js";
export { type EachRecordOptions, eachRecord } from "./each-record.js";
export type { BatchEvent, BatchResponse } from "./lanes.js";
export { recordJson } from "./record-json.js";

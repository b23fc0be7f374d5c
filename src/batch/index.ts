export type { JsonOptions } from "../support/parse-json.js";
export { PayloadError } from "../support/payload-error.js";
export type { BatchRecord, OtherRecord, PipeKinesisRecord } from "../support/records.js";
export type { BatchEvent, BatchResponse } from "./batch-types.js";
export { type EachRecordOptions, eachRecord } from "./each-record.js";
export { recordJson } from "./record-json.js";

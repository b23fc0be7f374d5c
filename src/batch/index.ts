export type { JsonOptions } from "../payloads/parse-json.js";
export { PayloadError } from "../payloads/payload-error.js";
export type { BatchRecord, OtherRecord, PipeKinesisRecord } from "../payloads/records.js";
export type { BatchEvent, BatchResponse } from "./batch-types.js";
export { type EachRecordOptions, eachRecord } from "./each-record.js";
export { recordJson } from "./record-json.js";

import type { Interceptor } from "../chain/interceptor.js";
import type { NoState } from "../chain/invocation.js";
import { type Log, type LogWriter } from "./log.js";
export interface RequestLogOptions {
    write?: LogWriter;
    redact?: readonly string[];
    correlationHeader?: string;
}
export declare function requestLog(options?: RequestLogOptions): Interceptor<unknown, NoState, {
    log: Log;
    correlationId: string;
}>;

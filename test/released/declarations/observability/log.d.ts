export type LogLevel = "debug" | "info" | "warn" | "error";
export type Log = Record<LogLevel, (message: string, fields?: object) => void>;
export type LogWriter = (level: LogLevel, message: string, fields: Record<string, unknown>) => unknown;
export declare function writeLine(document: object): void;
export declare const writeToStdout: LogWriter;
export declare function createLog(ids: object, write: LogWriter, isSecret: (key: string) => boolean): Log;

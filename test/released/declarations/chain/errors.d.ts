export declare class DeadlineError extends Error {
    name: string;
    constructor(message?: string);
}
export declare const isDeadline: (error: Error | undefined) => boolean;
export declare const isError: (value: unknown) => value is Error;
export declare const toError: (thrown: unknown) => Error;
export declare const thrownValueOf: (error: Error) => unknown;

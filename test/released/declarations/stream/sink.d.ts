export interface ResponseStream {
    setContentType(type: string): void;
    write(chunk: string | Uint8Array): boolean;
    end(): unknown;
    on(event: "drain" | "finish" | "close" | "error", listener: (error?: Error) => void): unknown;
}
export declare class Sink {
    #private;
    constructor(stream: ResponseStream);
    get signal(): AbortSignal;
    stop(reason: unknown): void;
    setContentType(type: string): void;
    write(chunk: string | Uint8Array): Promise<void>;
    end(): Promise<void>;
}

export type BodyStream = AsyncIterable<string | Uint8Array>;
export declare const streaming: unique symbol;
export declare const isStream: (value: unknown) => value is BodyStream;
export declare const isWebResponse: (value: unknown) => value is Response;
export declare function asBytes(value: unknown): Buffer | undefined;
export declare function closeStream(stream: unknown): Promise<void>;
export declare function readChunks(stream: BodyStream, signal: AbortSignal, take: (chunk: Buffer) => unknown): Promise<void>;

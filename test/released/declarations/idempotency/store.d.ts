export declare const formatVersion = 1;
export interface IdempotencyRecord {
    version: number;
    status: "in-progress" | "completed";
    owner: string;
    expiresAt: number;
    fingerprint?: string;
    result?: string;
}
export interface IdempotencyStore {
    claim(key: string, record: IdempotencyRecord, now: number): Promise<IdempotencyRecord | undefined>;
    complete(key: string, record: IdempotencyRecord): Promise<boolean>;
    release(key: string, owner: string): Promise<void>;
}

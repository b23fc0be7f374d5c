declare const refusals: {
    readonly "missing-key": readonly [400, "An idempotency key is required"];
    readonly "in-progress": readonly [409, "A request with this idempotency key is still in progress"];
    readonly "answer-not-kept": readonly [409, "A request with this idempotency key has been carried out, but its answer could not be kept"];
    readonly mismatch: readonly [422, "This idempotency key was first used for a different request"];
};
export declare class IdempotencyError extends Error {
    name: string;
    readonly reason: keyof typeof refusals;
    readonly statusCode: number;
    readonly expose = true;
    constructor(reason: keyof typeof refusals);
}
export {};

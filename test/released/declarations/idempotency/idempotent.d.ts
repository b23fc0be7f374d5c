import { type Interceptor } from "../chain/interceptor.js";
import type { Invocation, NoState } from "../chain/invocation.js";
import { type IdempotencyStore } from "./store.js";
export interface IdempotentOptions<Event = unknown, Needs = NoState> {
    store: IdempotencyStore;
    key: (invocation: Invocation<Event, Needs>) => unknown;
    fingerprint?: (invocation: Invocation<Event, Needs>) => unknown;
    ttlSeconds?: number;
    requireKey?: boolean;
}
export declare function idempotent<Event = unknown, Needs = NoState>(options: IdempotentOptions<Event, Needs>): NoInfer<Interceptor<Event, Needs>>;

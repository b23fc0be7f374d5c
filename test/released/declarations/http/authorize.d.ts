import { type Awaitable } from "../chain/awaitable.js";
import { type Interceptor } from "../chain/interceptor.js";
import type { Invocation } from "../chain/invocation.js";
import { type HttpState } from "./http.js";
type SomeUser = HttpState & {
    user: Record<string, unknown>;
};
export declare function authorize<Needs = SomeUser, Event = unknown>(predicate: (invocation: Invocation<Event, Needs>) => Awaitable<boolean>): NoInfer<Interceptor<Event, HttpState & (SomeUser extends Needs ? {
    [Key in keyof Needs & "user"]: unknown;
} : Needs)>>;
export {};

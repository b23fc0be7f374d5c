import type { Awaitable } from "../chain/awaitable.js";
import { type Interceptor } from "../chain/interceptor.js";
import type { Invocation } from "../chain/invocation.js";
import { type HttpState } from "./http.js";
type MaybeRoutedState = HttpState & {
    params?: Record<string, string | undefined>;
};
export interface ConditionalOptions<Needs = MaybeRoutedState, Event = unknown> {
    etag?: (invocation: Invocation<Event, Needs>) => Awaitable<string | number | undefined | null>;
    lastModified?: (invocation: Invocation<Event, Needs>) => Awaitable<Date | number | undefined | null>;
}
export declare function conditional<Needs = MaybeRoutedState, Event = unknown>(options?: ConditionalOptions<Needs, Event>): NoInfer<Interceptor<Event, HttpState & (MaybeRoutedState extends Needs ? unknown : Needs)>>;
export {};

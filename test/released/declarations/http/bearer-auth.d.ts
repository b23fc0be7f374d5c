import type { Awaitable } from "../chain/awaitable.js";
import type { Interceptor } from "../chain/interceptor.js";
import type { Invocation } from "../chain/invocation.js";
import { type HttpState } from "./http.js";
export interface BearerAuthOptions<User> {
    verify(token: string, invocation: Invocation<unknown, HttpState>): Awaitable<User | undefined | null | false>;
}
export declare function bearerAuth<User>(options: BearerAuthOptions<User>): Interceptor<unknown, HttpState, {
    user: User;
}>;
export declare function bearerInterceptor<User>(name: string, verify: (token: string, invocation: Invocation<unknown, HttpState>) => Promise<{
    user: User;
} | string>): Interceptor<unknown, HttpState, {
    user: User;
}>;

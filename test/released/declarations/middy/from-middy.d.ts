import type { Interceptor } from "../chain/interceptor.js";
export interface MiddyMiddleware {
    before?: ((request: never) => unknown) | undefined;
    after?: ((request: never) => unknown) | undefined;
    onError?: ((request: never) => unknown) | undefined;
    name?: string | undefined;
}
export declare function fromMiddy(middleware: MiddyMiddleware | readonly MiddyMiddleware[]): Interceptor;

export { DeadlineError } from "./chain/errors.js";
export type { StateOf } from "./chain/inference.js";
export { defineInterceptor, type Interceptor } from "./chain/interceptor.js";
export type { Invocation, NoState, Provided, Responded } from "./chain/invocation.js";
export { fromCallback } from "./core/from-callback.js";
export { type Skippable, when } from "./core/when.js";
export { withInterceptors } from "./core/with-interceptors.js";
export type { ChainOptions } from "./support/make-plan.js";

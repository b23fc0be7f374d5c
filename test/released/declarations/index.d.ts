export { DeadlineError } from "./chain/errors.js";
export { fromCallback } from "./chain/from-callback.js";
export type { StateOf } from "./chain/inference.js";
export { defineInterceptor, type Interceptor } from "./chain/interceptor.js";
export type { Invocation, NoState, Provided, Responded } from "./chain/invocation.js";
export type { ChainOptions } from "./chain/plan.js";
export { type Skippable, when } from "./chain/when.js";
export { withInterceptors } from "./chain/with-interceptors.js";

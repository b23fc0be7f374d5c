export { type Authorizer, type AuthorizerOptions, authorizer } from "./authorizer.js";
export type { AuthorizerEvent } from "./read-event.js";
export type { Principal } from "./verdict.js";

export { type InvokeOptions, invoke } from "./invoke.js";
export { type ContextOptions, lambdaContext } from "./lambda-context.js";

export { fromMiddy, type MiddyMiddleware } from "./from-middy.js";

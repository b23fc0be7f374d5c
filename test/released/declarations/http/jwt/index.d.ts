export { type JwtAuthOptions, jwtAuth } from "./jwt-auth.js";
export type { JwtClaims } from "./verify-token.js";

export type { JwtClaims, TokenClaims } from "./claims.js";
export { type JwtAuthOptions, jwtAuth } from "./jwt-auth.js";

export { type JwtAuthOptions, type JwtClaims, jwtAuth } from "./jwt-auth.js";

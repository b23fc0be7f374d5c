import { jwtAuth } from "lambda-interceptors/http/jwt";
import { setting } from "./setting.js";

const issuer = setting("TOKEN_ISSUER");

/** Lets in the customers of this stage's token issuer. */
export const login = jwtAuth({
  issuer,
  audience: setting("TOKEN_AUDIENCE"),
  jwksUrl: `${issuer.replace(/\/$/, "")}/.well-known/jwks.json`,
  algorithms: ["RS256"],
});

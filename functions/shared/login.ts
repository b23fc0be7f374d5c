import { jwtAuth } from "lambda-interceptors/http/jwt";
import { setting } from "./setting.js";

/** Lets in the customers of this stage's token issuer. */
export const login = jwtAuth({
  issuer: setting("TOKEN_ISSUER"),
  audience: setting("TOKEN_AUDIENCE"),
  discover: true,
  algorithms: ["RS256"],
});

import { withInterceptors } from "lambda-interceptors";
import { cors, http, jsonBody } from "lambda-interceptors/http";
import { jwtAuth } from "lambda-interceptors/http/jwt";
import { requestLog } from "lambda-interceptors/observability";
import { NewOrder, origins, priced, tokenRules } from "./order.js";

/** Function A, with whatever more is done to an order and whatever more runs before that. */
export function makeHandler(finish, ...more) {
  const login = jwtAuth({ ...tokenRules, jwksUrl: process.env.JWKS_URL });
  return withInterceptors(
    async (_event, _context, { state }) => finish(priced(state.body, state.user.sub)),
    [requestLog(), http(), cors({ origins }), login, jsonBody(NewOrder), ...more],
  );
}

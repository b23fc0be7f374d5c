import { authorizer } from "../../../../dist/esm/authorizer/index.js";
import { authorize, bearerAuth, gatewayAuth, http } from "../../../../dist/esm/http/index.js";
import { withInterceptors } from "../../../../dist/esm/index.js";

const answering = (response) =>
  withInterceptors(
    (_event, _context, { state }) => ({
      principalId: state.user.id,
      context: { isAdmin: false, groups: ["non admin"] },
    }),
    [
      authorizer({ response }),
      bearerAuth({ verify: (id) => ["ada", "eve"].includes(id) && { id } }),
      authorize(({ state }) => state.user.id !== "eve"),
    ],
  );

export const policy = answering("policy");
export const simple = answering("simple");
export const backend = withInterceptors((_event, _context, { state }) => state.user, [http(), gatewayAuth()]);

import { api } from "./api.js";
import { addOrderRoutes } from "./order-routes.js";

api.get("/health", () => ({ status: "ok" }));
addOrderRoutes(api);

/** Serves every route of the shop but purchases and the export. */
export const handler = api.handler;

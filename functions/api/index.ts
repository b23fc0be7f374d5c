import { operation, returns } from "lambda-interceptors/http";
import { openApi } from "lambda-interceptors/http/openapi";
import { api } from "./api.js";
import { addOrderRoutes } from "./order-routes.js";
import { Health } from "./schemas.js";

api.route("GET /health", [operation({ summary: "Check that the shop is up" }), returns(Health)], () => ({
  status: "ok",
}));
api.route("GET /openapi.json", () => openApi(api, { info: { title: "Shop", version: "1.0.0" } }));
addOrderRoutes(api);

/** Serves every route of the shop but purchases and the export. */
export const handler = api.handler;

import { cors, HttpError, http, jsonBody, router } from "lambda-interceptors/http";
import { serve } from "lambda-interceptors/server";

const api = router([http(), cors({ origins: ["https://shop.example"] })]);

api.route("POST /orders", [jsonBody()], async ({ state: { body } }) => {
  if (!body.item) throw new HttpError(422, "No item");
  return { item: body.item, total: body.quantity * 450 };
});

export const listen = (port) => serve(api.handler, { port });

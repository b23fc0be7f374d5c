import createApi from "lambda-api";

const api = createApi({ logger: false, errorHeaderWhitelist: ["access-control-allow-origin"] });
api.use((request, response, next) => {
  if (request.headers.origin === "https://shop.example") response.cors({ origin: request.headers.origin });
  next();
});
api.post("/orders", async ({ body }, response) => {
  if (!body.item) return response.error(422, "No item");
  return { item: body.item, total: body.quantity * 450 };
});

export const handler = (event, context) => api.run(event, context);

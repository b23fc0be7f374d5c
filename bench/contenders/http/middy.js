import middy from "@middy/core";
import cors from "@middy/http-cors";
import errorHandler from "@middy/http-error-handler";
import jsonBodyParser from "@middy/http-json-body-parser";
import { createError } from "@middy/util";

export const handler = middy()
  .use(cors({ origins: ["https://shop.example"] }))
  .use(errorHandler({ logger: false }))
  .use(jsonBodyParser())
  .handler(async ({ body }) => {
    if (!body.item) throw createError(422, "No item");
    return {
      statusCode: 200,
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify({ item: body.item, total: body.quantity * 450 }),
    };
  });

import { withInterceptors } from "lambda-interceptors";
import { cors, HttpError, http, jsonBody } from "lambda-interceptors/http";

export const handler = withInterceptors(
  async (_event, _context, { state: { body } }) => {
    if (!body.item) throw new HttpError(422, "No item");
    return { item: body.item, total: body.quantity * 450 };
  },
  [http(), cors({ origins: ["https://shop.example"] }), jsonBody()],
);

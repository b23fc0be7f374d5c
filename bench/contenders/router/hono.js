import { Hono } from "hono";
import { handle } from "hono/aws-lambda";

export function create({ routes }) {
  const app = new Hono();
  for (let n = 0; n < routes; n++) app.get(`/things${n}/:id`, async (c) => c.json({ n, id: c.req.param("id") }));
  return handle(app);
}

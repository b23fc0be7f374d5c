import { Hono } from "hono";
import { handle } from "hono/aws-lambda";
import { cors } from "hono/cors";
import { HTTPException } from "hono/http-exception";

const app = new Hono().use(cors({ origin: ["https://shop.example"] })).post("/orders", async (c) => {
  const body = await c.req.json();
  if (!body.item) throw new HTTPException(422, { message: "No item" });
  return c.json({ item: body.item, total: body.quantity * 450 });
});

export const handler = handle(app);

import { serve } from "@hono/node-server";
import { Hono } from "hono";
import { cors } from "hono/cors";

const app = new Hono().use(cors({ origin: ["https://shop.example"] }));

app.post("/orders", async (c) => {
  const body = await c.req.json();
  if (!body.item) return c.json({ message: "No item" }, 422);
  return c.json({ item: body.item, total: body.quantity * 450 });
});

export const listen = (port) => new Promise((ready) => serve({ fetch: app.fetch, port, hostname: "127.0.0.1" }, ready));

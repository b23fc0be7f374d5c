import cors from "cors";
import express from "express";

const app = express()
  .disable("etag")
  .use(cors({ origin: ["https://shop.example"] }), express.json());

app.post("/orders", ({ body }, response) => {
  if (!body.item) response.status(422).json({ message: "No item" });
  else response.json({ item: body.item, total: body.quantity * 450 });
});

export const listen = (port) => new Promise((ready) => app.listen(port, "127.0.0.1", ready));

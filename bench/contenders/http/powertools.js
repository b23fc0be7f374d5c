import { Router } from "@aws-lambda-powertools/event-handler/http";
import { cors } from "@aws-lambda-powertools/event-handler/http/middleware";

const app = new Router();
app.use(cors({ origin: ["https://shop.example"] }));
app.post("/orders", async ({ req }) => {
  const body = await req.json();
  if (!body.item) return { statusCode: 422, body: JSON.stringify({ message: "No item" }) };
  return { item: body.item, total: body.quantity * 450 };
});

export const handler = (event, context) => app.resolve(event, context);

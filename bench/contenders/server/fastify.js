import cors from "@fastify/cors";
import Fastify from "fastify";

const app = Fastify().register(cors, { origin: ["https://shop.example"] });

app.post("/orders", async ({ body }, reply) => {
  if (!body.item) return reply.code(422).send({ message: "No item" });
  return { item: body.item, total: body.quantity * 450 };
});

export const listen = (port) => app.listen({ port, host: "127.0.0.1" });

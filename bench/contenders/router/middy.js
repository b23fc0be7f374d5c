import middy from "@middy/core";
import httpRouter from "@middy/http-router";

const route = (_, n) => ({
  method: "GET",
  path: `/things${n}/{id}`,
  handler: async ({ pathParameters: { id } }) => ({
    statusCode: 200,
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify({ n, id }),
  }),
});

export const create = ({ routes }) => middy().handler(httpRouter(Array.from({ length: routes }, route)));

import { Router } from "@aws-lambda-powertools/event-handler/http";

export function create({ routes }) {
  const app = new Router();
  for (let n = 0; n < routes; n++) app.get(`/things${n}/:id`, async ({ params }) => ({ n, id: params.id }));
  return (event, context) => app.resolve(event, context);
}

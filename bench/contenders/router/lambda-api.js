import createApi from "lambda-api";

export function create({ routes }) {
  const api = createApi({ logger: false });
  for (let n = 0; n < routes; n++) api.get(`/things${n}/:id`, async ({ params }) => ({ n, id: params.id }));
  return (event, context) => api.run(event, context);
}

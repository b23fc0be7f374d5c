import { http, router } from "lambda-interceptors/http";

export function create({ routes }) {
  const api = router([http()]);
  for (let n = 0; n < routes; n++)
    api.get(`/things${n}/{id}`, async (_event, _context, { state }) => ({ n, id: state.params.id }));
  return api.handler;
}
